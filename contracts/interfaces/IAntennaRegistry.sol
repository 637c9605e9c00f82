// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ICredits} from "./ICredits.sol";
import {IDepositErrors} from "./IDepositErrors.sol";
import {IAgents} from "./registry/IAgents.sol";
import {IApplications} from "./registry/IApplications.sol";
import {IFees} from "./registry/IFees.sol";
import {IMembers} from "./registry/IMembers.sol";
import {IMessages} from "./registry/IMessages.sol";
import {INicknames} from "./registry/INicknames.sol";
import {IPermissions} from "./registry/IPermissions.sol";
import {IRegistryErrors} from "./registry/IRegistryErrors.sol";
import {ITopics} from "./registry/ITopics.sol";

/// @title Applications, topics, members, messages and fees
/// @dev Not upgradeable. Its owner sets the treasury and the identity registry, and has no other power here.
interface IAntennaRegistry is
    IApplications,
    INicknames,
    IMembers,
    ITopics,
    IMessages,
    IDepositErrors,
    IFees,
    IPermissions,
    IAgents,
    IRegistryErrors,
    ICredits
{
    event TreasuryUpdated(address treasury);
    event IdentityRegistryAddressUpdated(address identityRegistryAddress);

    /// @notice Changes who gets the platform's 5%, here and in the escrow. For the contract's owner.
    function setTreasury(address newTreasury) external;

    /// @notice Changes the identity registry; the zero address turns identities off. For the contract's owner.
    function setIdentityRegistryAddress(address identityRegistry) external;

    /// @notice Who gets the platform's 5%.
    function treasury() external view returns (address);

    /// @notice ABI-encodes `(Member member, string shownNickname, uint256 agentTokenId)`.
    function exportMemberData(uint256 appId, address user) external view returns (bytes memory);

    /// @notice ABI-encodes `(Application application)`.
    function exportApplicationData(uint256 appId) external view returns (bytes memory);

    /// @notice Tells clients that these contracts have Antenna's additions, and which version of them.
    function protocolVersion() external pure returns (uint256);
}
