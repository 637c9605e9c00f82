// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Display names within an application
/// @dev Anyone has a nickname of their own. A member may also have a member nickname, which wins unless it is empty.
interface INicknames {
    event UserNicknameSet(uint256 indexed applicationId, address indexed user, string nickname);
    event NicknameUpdated(uint256 indexed applicationId, address indexed member, string nickname);
    event NicknameCooldownSet(uint256 indexed applicationId, uint256 cooldownSeconds);

    /// @notice The caller's last change is too recent: wait this many seconds.
    error NicknameCooldownActive(uint256 timeRemaining);

    /// @notice Sets the caller's own nickname, of at most 64 bytes, and starts the cooldown.
    function setNickname(uint256 appId, string calldata nickname) external;

    /// @notice Clears the caller's own nickname, and starts the cooldown.
    function clearNickname(uint256 appId) external;

    /// @notice Sets the caller's member nickname, under the same limit and the same cooldown.
    function updateMemberNickname(uint256 appId, string calldata nickname) external;

    /// @notice Sets the wait between two changes. For the application's admins.
    function setNicknameCooldown(uint256 appId, uint256 cooldownSeconds) external;

    /// @notice The name to show for `user`, or an empty string.
    function getNickname(uint256 appId, address user) external view returns (string memory);

    /// @notice Whether `getNickname` has a name to show.
    function hasNickname(uint256 appId, address user) external view returns (bool);

    /// @notice Whether the cooldown is over for `user`, and if not, how many seconds are left.
    function canChangeNickname(
        uint256 appId,
        address user
    ) external view returns (bool canChange, uint256 timeRemaining);

    /// @notice The wait between two changes, in seconds.
    function appNicknameCooldown(uint256 appId) external view returns (uint256);
}
