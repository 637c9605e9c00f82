// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ROLE_ADMIN, ROLE_OWNER_DELEGATE} from "../../interfaces/Constants.sol";
import {IRegistryErrors} from "../../interfaces/registry/IRegistryErrors.sol";
import {Credits} from "../Credits.sol";

/// @title The storage that the registry's subjects share, and the lookups that guard it
/// @dev The order of fields packs them into few slots. Counters are checked, so a full one reverts and never wraps.
abstract contract RegistryState is IRegistryErrors, Credits {
    struct AppState {
        address owner;
        uint40 createdAt;
        uint24 memberCount;
        // Dates permissions and key grants: see `MemberState.lastRemoval`.
        uint24 removalCount;
        bool allowPublicTopicCreation;
        address topicFeeToken;
        uint96 topicFee;
        address pendingOwner;
        string name;
        string description;
        string frontendUrl;
        uint40[] topicIds;
        mapping(string name => uint256) topicIdByName;
        mapping(uint256 position => address) memberAt;
        mapping(address account => MemberState) members;
    }

    struct MemberState {
        // Zero for anyone who is not a member.
        uint8 roles;
        uint40 joinedAt;
        uint24 position;
        // The application's `removalCount` just after this account was last removed. Every right dated earlier is
        // void, so one write ends them on all topics.
        uint24 lastRemoval;
        string nickname;
    }

    struct TopicState {
        // Up to `fee` is one slot, and a free message on a public topic touches no other.
        uint40 messageCount;
        uint40 lastMessageAt;
        uint40 lastMessageBlock;
        uint32 appId;
        uint8 accessLevel;
        uint96 fee;
        address owner;
        uint40 createdAt;
        uint24 escrowTimeout;
        address feeToken;
        string name;
        string description;
        mapping(address user => DatedPermission) permissions;
    }

    struct DatedPermission {
        uint8 level;
        uint24 removalCount;
    }

    uint8 internal constant ADMIN_ROLES = ROLE_ADMIN | ROLE_OWNER_DELEGATE;

    // One slot, which the treasury fills from the start, so the first count costs no more than later ones.
    address internal _treasury;
    uint32 internal _appCount;
    uint40 internal _topicCount;

    mapping(uint256 appId => AppState) internal _apps;
    mapping(uint256 topicId => TopicState) internal _topics;

    function _existingApp(uint256 appId) internal view returns (AppState storage app) {
        app = _apps[appId];
        if (app.owner == address(0)) revert ApplicationNotFound();
    }

    /// @dev Reverts unless the caller has one of `roles` in the application.
    function _appAs(uint256 appId, uint8 roles) internal view returns (AppState storage app) {
        app = _apps[appId];
        if (_hasRole(app, msg.sender, roles)) return app;
        _existingApp(appId);
        revert NotAuthorized();
    }

    function _existingTopic(uint256 topicId) internal view returns (TopicState storage topic) {
        topic = _topics[topicId];
        if (topic.appId == 0) revert TopicNotFound();
    }

    function _hasRole(AppState storage app, address account, uint8 roles) internal view returns (bool) {
        return app.members[account].roles & roles != 0;
    }
}
