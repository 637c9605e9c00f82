// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {NATIVE_COIN} from "../interfaces/Constants.sol";

/// @title Transfers that report failure instead of reverting
/// @dev Unlike SafeERC20's, they take a gas bound, so a payee that burns gas costs the caller a known amount.
/// A token must have code: a call to an empty address would look like a token that returns nothing.
library TransferLib {
    /// @dev Enough for a smart wallet's `receive`.
    uint256 internal constant COIN_GAS = 50_000;
    /// @dev Enough for a token behind a proxy, with a block list or vote checkpoints.
    uint256 internal constant TOKEN_GAS = 200_000;

    function trySend(address token, address to, uint256 amount, uint256 gasBound) internal returns (bool sent) {
        if (token != NATIVE_COIN) return _tryCall(token, abi.encodeCall(IERC20.transfer, (to, amount)), gasBound);

        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            // Solidity's own call would copy whatever the payee returns, at the caller's expense.
            sent := call(gasBound, to, amount, 0, 0, 0, 0)
        }
    }

    function tryTransferFrom(
        address token,
        address from,
        address to,
        uint256 amount,
        uint256 gasBound
    ) internal returns (bool) {
        return _tryCall(token, abi.encodeCall(IERC20.transferFrom, (from, to, amount)), gasBound);
    }

    /// @dev A token succeeds by returning true or, like USDT, nothing.
    function _tryCall(address token, bytes memory data, uint256 gasBound) private returns (bool succeeded) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            succeeded := call(gasBound, token, 0, add(data, 32), mload(data), 0, 32)
            let returnedTrue := and(gt(returndatasize(), 31), eq(mload(0), 1))
            succeeded := and(succeeded, or(returnedTrue, iszero(returndatasize())))
        }
    }
}
