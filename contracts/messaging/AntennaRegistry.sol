// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {IAntennaRegistry} from "../interfaces/IAntennaRegistry.sol";
import {MessageEscrow} from "./MessageEscrow.sol";
import {Agents} from "./registry/Agents.sol";
import {Applications} from "./registry/Applications.sol";
import {Messages} from "./registry/Messages.sol";
import {Nicknames} from "./registry/Nicknames.sol";
import {Topics} from "./registry/Topics.sol";

/// @title Antenna's registry
/// @notice Joins the subjects in `registry/`. `IAntennaRegistry` says what each call promises.
contract AntennaRegistry is IAntennaRegistry, Applications, Nicknames, Topics, Messages, Agents, Ownable2Step {
    /// @dev Creates its own escrow, so that each knows the other from the start and no owner can redirect deposits.
    constructor(
        address initialTreasury,
        address identityRegistry
    ) Ownable(msg.sender) Messages(new MessageEscrow(this)) {
        setTreasury(initialTreasury);
        setIdentityRegistryAddress(identityRegistry);
    }

    function treasury() external view returns (address) {
        return _treasury;
    }

    function exportMemberData(uint256 appId, address user) external view returns (bytes memory) {
        return abi.encode(getMember(appId, user), getNickname(appId, user), getAgentTokenId(appId, user));
    }

    function exportApplicationData(uint256 appId) external view returns (bytes memory) {
        return abi.encode(getApplication(appId));
    }

    function protocolVersion() external pure returns (uint256) {
        return 1;
    }

    function setTreasury(address newTreasury) public onlyOwner {
        if (newTreasury == address(0)) revert ZeroAddress();

        _treasury = newTreasury;
        emit TreasuryUpdated(newTreasury);
    }

    function setIdentityRegistryAddress(address identityRegistry) public onlyOwner {
        if (identityRegistry != address(0) && identityRegistry.code.length == 0) revert NotAContract(identityRegistry);

        identityRegistryAddress = identityRegistry;
        emit IdentityRegistryAddressUpdated(identityRegistry);
    }
}
