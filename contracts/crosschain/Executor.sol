// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {Message} from "../interfaces/crosschain/IEndpoint.sol";
import {IExecutor} from "../interfaces/crosschain/IExecutor.sol";

/// @title Makes the calls that messages ask for, apart from the contract that holds the money
contract Executor is IExecutor, ReentrancyGuardTransient {
    /// @dev What is spent between the check of the gas and the recipient's first step.
    uint256 private constant CALL_OVERHEAD = 10_000;
    address private immutable ENDPOINT = msg.sender;

    uint256 private transient _chainId;
    address private transient _sender;

    /// @dev The recipient's own error is not passed on: it could pose as one of the endpoint's.
    function execute(Message calldata message) external nonReentrant {
        if (msg.sender != ENDPOINT) revert NotEndpoint(msg.sender);
        address recipient = message.recipient;
        if (recipient == ENDPOINT || recipient.code.length == 0) revert CallFailed(recipient);
        bytes memory data = message.data;
        // Otherwise a caller could starve a recipient that catches failures, and use the message up.
        uint256 needed = (uint256(message.gasLimit) * 64) / 63 + CALL_OVERHEAD;
        if (gasleft() < needed) revert NotEnoughGas(needed);

        (_chainId, _sender) = (message.sourceChainId, message.sender);
        if (!LowLevelCall.callNoReturn(recipient, data)) revert CallFailed(recipient);
        (_chainId, _sender) = (0, address(0));
    }

    function origin() external view returns (uint256 chainId, address sender) {
        if (!_reentrancyGuardEntered()) revert NoCallInProgress();
        return (_chainId, _sender);
    }
}
