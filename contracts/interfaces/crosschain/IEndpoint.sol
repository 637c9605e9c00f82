// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A transfer, or with an `amount` of 0 a call. Its id is the keccak256 of its ABI encoding.
/// @param nonce Counts from 0, for each pair of chains and each direction.
/// @param previousId Of the message before it, so that a reorg cannot swap an earlier message unnoticed.
/// @param gateway The Gateway at the outer end, whichever way the message goes.
/// @param token As the Gateway's chain knows it. The zero address is that chain's coin.
/// @param gasLimit The least gas that a call's recipient gets.
/// @param data A call's calldata. In a deposit, the asset's name, symbol and decimals.
struct Message {
    uint64 nonce;
    bytes32 previousId;
    uint256 sourceChainId;
    uint256 targetChainId;
    address gateway;
    address sender;
    address recipient;
    address token;
    uint256 amount;
    uint32 gasLimit;
    bytes data;
}

/// @notice How far one direction between two chains has got.
struct Lane {
    uint64 count;
    bytes32 lastId;
}

/// @title What the Gateway and the Mailbox have in common
interface IEndpoint {
    event MessagePosted(bytes32 indexed id, uint256 indexed targetChainId, uint64 indexed nonce, Message message);

    error ZeroAmount();
    error WrongValue(uint256 sent, uint256 expected);
    error InvalidRecipient(address recipient);
    error CallTooLarge(uint256 size, uint256 limit);
    error GasLimitTooHigh(uint256 gasLimit, uint256 limit);
    error WrongDestination();
}
