// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {NATIVE_COIN} from "../interfaces/Constants.sol";
import {IEndpoint, Lane, Message} from "../interfaces/crosschain/IEndpoint.sol";
import {Executor} from "./Executor.sol";

/// @title Makes and numbers the messages that leave a chain
abstract contract Endpoint is IEndpoint {
    uint256 public constant MAX_CALL_BYTES = 16_384;
    uint256 public constant MAX_GAS_LIMIT = 5_000_000;

    /// @notice The `msg.sender` of every call that arrives here.
    Executor public immutable executor = new Executor(); // solhint-disable-line immutable-vars-naming

    function _post(Lane storage lane, Message memory message) internal returns (bytes32 id) {
        message.nonce = lane.count++;
        message.previousId = lane.lastId;
        message.sourceChainId = block.chainid;
        message.sender = msg.sender;

        id = keccak256(abi.encode(message));
        lane.lastId = id;
        emit MessagePosted(id, message.targetChainId, message.nonce, message);
    }

    function _checkValue(address token, uint256 amount) internal view {
        uint256 expected = token == NATIVE_COIN ? amount : 0;
        if (msg.value != expected) revert WrongValue(msg.value, expected);
    }

    /// @param farEnd The endpoint on the other chain, where funds would be lost.
    function _newTransfer(
        address token,
        uint256 amount,
        address recipient,
        address farEnd
    ) internal pure returns (Message memory message) {
        if (amount == 0) revert ZeroAmount();
        if (recipient == address(0) || recipient == farEnd) revert InvalidRecipient(recipient);
        (message.token, message.amount, message.recipient) = (token, amount, recipient);
    }

    function _newCall(
        address recipient,
        bytes calldata data,
        uint32 gasLimit
    ) internal pure returns (Message memory message) {
        if (recipient == address(0)) revert InvalidRecipient(recipient);
        if (data.length > MAX_CALL_BYTES) revert CallTooLarge(data.length, MAX_CALL_BYTES);
        if (gasLimit > MAX_GAS_LIMIT) revert GasLimitTooHigh(gasLimit, MAX_GAS_LIMIT);
        (message.recipient, message.data, message.gasLimit) = (recipient, data, gasLimit);
    }

    function _idOf(Message calldata message) internal pure returns (bytes32) {
        return keccak256(abi.encode(message));
    }
}
