// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {NATIVE_COIN} from "../interfaces/Constants.sol";
import {ICredits} from "../interfaces/ICredits.sol";
import {TransferLib} from "../libraries/TransferLib.sol";

/// @title Pays out of this contract's balance, and keeps what a payee cannot take
abstract contract Credits is ICredits, ReentrancyGuardTransient {
    mapping(address account => mapping(address token => uint256)) public creditOf;

    function withdrawCredit(address token, address to) external nonReentrant {
        if (to == address(0)) revert ZeroAddress();
        uint256 amount = creditOf[msg.sender][token];
        if (amount == 0) revert NoCredit();

        delete creditOf[msg.sender][token];
        emit CreditWithdrawn(msg.sender, token, to, amount);

        if (TransferLib.trySend(token, to, amount, gasleft())) return;
        if (token == NATIVE_COIN) revert NativeTransferFailed();
        revert TokenTransferFailed(token);
    }

    function _payOrCredit(address token, address payee, uint256 amount) internal {
        if (amount == 0) return;
        uint256 gasBound = token == NATIVE_COIN ? TransferLib.COIN_GAS : TransferLib.TOKEN_GAS;
        if (!TransferLib.trySend(token, payee, amount, gasBound)) _credit(token, payee, amount);
    }

    function _credit(address token, address payee, uint256 amount) internal {
        creditOf[payee][token] += amount;
        emit CreditAdded(payee, token, amount);
    }
}
