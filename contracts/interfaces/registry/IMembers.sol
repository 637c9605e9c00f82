// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Members of an application, and their roles
/// @dev An application's admins are the members with ADMIN or OWNER_DELEGATE. Its owner always has both.
interface IMembers {
    struct Member {
        address account;
        string nickname;
        uint8 roles;
        uint64 joinedAt;
    }

    event MemberAdded(uint256 indexed applicationId, address indexed member, string nickname, uint8 roles);
    event MemberRemoved(uint256 indexed applicationId, address indexed member);
    event MemberRolesUpdated(uint256 indexed applicationId, address indexed member, uint8 roles);

    /// @notice The account is a member already.
    error AlreadyMember();
    /// @notice Neither the caller nor the application's owner can be removed.
    error CannotRemoveSelf();
    /// @notice The mask has a bit that is no role.
    error InvalidRoles(uint8 roles);

    /// @notice Adds a member. For admins; only the owner or a delegate may hand out OWNER_DELEGATE.
    /// @param roles A bit mask, to which MEMBER is always added.
    function addMember(uint256 appId, address member, string calldata nickname, uint8 roles) external;

    /// @notice Removes a member, and ends for good its permissions and key grants on the topics that it does not own.
    /// @dev For admins; only the owner or a delegate may remove a delegate.
    function removeMember(uint256 appId, address member) external;

    /// @notice Replaces a member's roles. For admins; only the owner or a delegate may appoint or change a delegate.
    function updateMemberRoles(uint256 appId, address member, uint8 roles) external;

    /// @notice Describes a member, with zeroes for anyone else.
    function getMember(uint256 appId, address account) external view returns (Member memory);

    /// @notice `getMember` as separate values.
    function members(
        uint256 appId,
        address user
    ) external view returns (address account, string memory nickname, uint8 roles, uint64 joinedAt);

    /// @notice Whether `account` is a member now.
    function isMember(uint256 appId, address account) external view returns (bool);

    /// @notice Whether `user` is the owner, a delegate or an admin.
    function isAppAdmin(uint256 appId, address user) external view returns (bool);

    /// @notice Every current member. A removal moves the last one into the gap.
    function getApplicationMembers(uint256 appId) external view returns (address[] memory);

    /// @notice Up to `limit` members from `offset` on. Read all pages at one block, since a removal reorders them.
    function getApplicationMembersPage(
        uint256 appId,
        uint256 offset,
        uint256 limit
    ) external view returns (address[] memory);
}
