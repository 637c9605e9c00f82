// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Messages
/// @dev A payload lives only in its `MessageSent` log. `getTopicHead` and `MessagesLinked` lead a reader to each block
/// that holds one, so history needs no indexer.
interface IMessages {
    event MessageSent(uint256 indexed topicId, address indexed sender, bytes payload, uint256 timestamp);

    /// @notice Comes just before each message. A block's first one leads to the topic's previous block.
    /// @param previousBlock The block of the topic's previous message, or 0.
    /// @param previousCount How many messages the topic had before this one.
    event MessagesLinked(uint256 indexed topicId, uint256 previousBlock, uint256 previousCount);

    /// @notice An answer to deposits needs a payload.
    error EmptyResponse();

    /// @notice Sends a message and pays the topic's fee, whatever it is. Excess value is returned.
    function sendMessage(uint256 topicId, bytes calldata payload) external payable;

    /// @notice `sendMessage` on the terms that `getSendTerms` gave.
    /// @dev If a fee is due, reverts with `TermsChanged` on another token, more than `maxFee`, or another timeout.
    function sendMessageWithTerms(
        uint256 topicId,
        bytes calldata payload,
        address token,
        uint256 maxFee,
        uint64 escrowTimeout
    ) external payable;

    /// @notice Sends a message that answers 1 to 50 deposits before their deadline. For the topic's owner.
    function respondToDeposits(uint256 topicId, bytes calldata payload, uint256[] calldata depositIds) external;

    /// @notice `respondToDeposits`, and then releases them.
    function respondAndRelease(uint256 topicId, bytes calldata payload, uint256[] calldata depositIds) external;

    /// @notice Keeps a topic's escrow setting beside its fee, where a send reads it anyway. For the escrow alone.
    function setEscrowTimeout(uint256 topicId, uint24 timeout) external;

    /// @notice How long the topic's fees are held, in seconds, or 0 if they are paid out at once.
    function getEscrowTimeout(uint256 topicId) external view returns (uint64);

    /// @notice What a message from `sender` costs now. With no fee due, `escrowTimeout` is 0 too.
    function getSendTerms(
        uint256 topicId,
        address sender
    ) external view returns (address token, uint256 fee, uint64 escrowTimeout);

    /// @notice How many messages the topic has, and the block of the last one.
    function getTopicHead(uint256 topicId) external view returns (uint256 messageCount, uint256 lastMessageBlock);

    /// @notice The escrow, which the registry created and cannot replace.
    function escrowContract() external view returns (address);
}
