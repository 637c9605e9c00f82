// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {IAgents} from "../../interfaces/registry/IAgents.sol";
import {RegistryState} from "./RegistryState.sol";

/// @title The registry's links to agent identities
abstract contract Agents is IAgents, RegistryState {
    address public identityRegistryAddress;

    mapping(uint256 appId => mapping(address user => uint256 tokenId)) private _linkedTokens;

    function registerAgentIdentity(uint256 appId, uint256 tokenId) external {
        if (identityRegistryAddress == address(0)) revert IdentityRegistryNotSet();
        if (tokenId == 0) revert InvalidTokenId();
        _existingApp(appId);
        if (!_ownsIdentity(msg.sender, tokenId)) revert NotTokenOwner();

        _linkedTokens[appId][msg.sender] = tokenId;
        emit AgentIdentityRegistered(appId, msg.sender, tokenId);
    }

    function clearAgentIdentity(uint256 appId) external {
        // A link proves that the application exists.
        if (_linkedTokens[appId][msg.sender] == 0) _existingApp(appId);

        delete _linkedTokens[appId][msg.sender];
        emit AgentIdentityCleared(appId, msg.sender);
    }

    function hasAgentIdentity(uint256 appId, address user) external view returns (bool) {
        return getAgentTokenId(appId, user) != 0;
    }

    function getAgentTokenId(uint256 appId, address user) public view returns (uint256) {
        uint256 tokenId = _linkedTokens[appId][user];
        return tokenId != 0 && _ownsIdentity(user, tokenId) ? tokenId : 0;
    }

    /// @dev ERC-721 reverts for a token that was burnt or never minted.
    function _ownsIdentity(address user, uint256 tokenId) private view returns (bool) {
        if (identityRegistryAddress == address(0)) return false;
        try IERC721(identityRegistryAddress).ownerOf(tokenId) returns (address holder) {
            return holder == user;
        } catch {
            return false;
        }
    }
}
