// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Who may read, write and manage a topic
/// @dev A topic's admins are its owner, its application's admins and whoever has the ADMIN permission on it.
interface IPermissions {
    event TopicPermissionSet(uint256 indexed topicId, address indexed user, uint8 permission);

    /// @notice A permission must be 0 (none), 1 (read), 2 (write), 3 (read and write) or 4 (admin).
    error InvalidPermission(uint8 permission);

    /// @notice Sets what `user` may do. For the topic's admins.
    /// @dev `user` need not be a member yet: membership is checked on reading and writing.
    function setTopicPermission(uint256 topicId, address user, uint8 permission) external;

    /// @notice The permission that `user` has now. The topic's owner always has ADMIN.
    function getTopicPermission(uint256 topicId, address user) external view returns (uint8);

    /// @notice The same as `getTopicPermission`.
    function topicPermissions(uint256 topicId, address user) external view returns (uint8);

    /// @notice Whether `user` may read. A private topic is for its owner, its application's admins, and members with
    /// READ, READ_WRITE or ADMIN.
    /// @dev The chain shows ciphertext to everyone: only the topic's key keeps a message secret.
    function canReadTopic(uint256 topicId, address user) external view returns (bool);

    /// @notice Whether `user` may send. A limited topic is for its owner and members. A private one is for its owner,
    /// its application's admins, and members with WRITE, READ_WRITE or ADMIN.
    function canWriteToTopic(uint256 topicId, address user) external view returns (bool);

    /// @notice Whether `user` is one of the topic's admins. They also pay no message fee.
    function isTopicAdmin(uint256 topicId, address user) external view returns (bool);

    /// @notice Reverts unless `user` is one of the topic's admins, and dates a right that it hands out now.
    /// @return removalCount How many removals the topic's application has seen, to pass to `wasRemovedSince` later.
    function authorizeGrant(uint256 topicId, address user) external view returns (uint24 removalCount);

    /// @notice Whether a removal has ended a right on the topic that `user` was given at `removalCount`.
    function wasRemovedSince(uint256 topicId, address user, uint24 removalCount) external view returns (bool);
}
