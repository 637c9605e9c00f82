// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Links from wallets to their ERC-8004 identities, per application
/// @dev The identity registry is asked for nothing but `ownerOf`.
interface IAgents {
    event AgentIdentityRegistered(uint256 indexed applicationId, address indexed user, uint256 tokenId);
    event AgentIdentityCleared(uint256 indexed applicationId, address indexed user);

    /// @notice The registry's owner has set no identity registry.
    error IdentityRegistryNotSet();
    /// @notice Token 0 cannot be linked, because 0 means no link.
    error InvalidTokenId();
    /// @notice The caller does not own this identity.
    error NotTokenOwner();

    /// @notice Links the caller to an identity that it owns, replacing any earlier link. Needs no membership.
    function registerAgentIdentity(uint256 appId, uint256 tokenId) external;

    /// @notice Drops the caller's link.
    function clearAgentIdentity(uint256 appId) external;

    /// @notice The identity that `user` linked, or 0 if there is none or `user` does not own it now.
    function getAgentTokenId(uint256 appId, address user) external view returns (uint256);

    /// @notice Whether `getAgentTokenId` finds one.
    function hasAgentIdentity(uint256 appId, address user) external view returns (bool);

    /// @notice The identity registry in use, or the zero address.
    function identityRegistryAddress() external view returns (address);
}
