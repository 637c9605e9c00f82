// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Errors about deposits
/// @dev Answers reach the escrow through the registry, so both ABIs list these.
interface IDepositErrors {
    /// @notice No deposit has this id.
    error DepositNotFound();
    /// @notice The deposit has been released or refunded.
    error AlreadyResolved();
    /// @notice The deposit has an answer, so it can be neither answered again nor refunded.
    error AlreadyResponded(uint256 depositId);
    /// @notice The deposit's deadline has passed, so it can only be refunded.
    error DepositExpired(uint256 depositId, uint256 deadline);
    /// @notice The deposit was made in another topic.
    error DepositNotInTopic(uint256 depositId, uint256 topicId);
    /// @notice Only the topic's owner may do this.
    error NotTopicOwner();
    /// @notice A batch names at least one deposit.
    error EmptyBatch();
    /// @notice A batch names at most 50 deposits.
    error BatchTooLarge();
}
