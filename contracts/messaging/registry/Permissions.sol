// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    ACCESS_LIMITED,
    ACCESS_PRIVATE,
    ACCESS_PUBLIC,
    PERMISSION_ADMIN,
    PERMISSION_NONE,
    PERMISSION_READ,
    PERMISSION_READ_WRITE,
    PERMISSION_WRITE,
    ROLE_MEMBER
} from "../../interfaces/Constants.sol";
import {IPermissions} from "../../interfaces/registry/IPermissions.sol";
import {RegistryState} from "./RegistryState.sol";

/// @title The registry's access rules
abstract contract Permissions is IPermissions, RegistryState {
    function setTopicPermission(uint256 topicId, address user, uint8 permission) external {
        uint24 removalCount = authorizeGrant(topicId, msg.sender);
        TopicState storage topic = _topics[topicId];
        if (user == address(0)) revert ZeroAddress();
        if (permission > PERMISSION_ADMIN) revert InvalidPermission(permission);
        if (user == topic.owner && permission != PERMISSION_ADMIN) revert CannotChangeOwner();

        topic.permissions[user] = DatedPermission(permission, removalCount);
        emit TopicPermissionSet(topicId, user, permission);
    }

    function topicPermissions(uint256 topicId, address user) external view returns (uint8) {
        return getTopicPermission(topicId, user);
    }

    function canReadTopic(uint256 topicId, address user) external view returns (bool) {
        TopicState storage topic = _topics[topicId];
        return topic.accessLevel == ACCESS_PRIVATE ? _mayEnter(topic, user, PERMISSION_READ) : topic.appId != 0;
    }

    function canWriteToTopic(uint256 topicId, address user) external view returns (bool) {
        TopicState storage topic = _topics[topicId];
        return topic.appId != 0 && _canWrite(topic, user);
    }

    function isTopicAdmin(uint256 topicId, address user) external view returns (bool) {
        return _isTopicAdmin(_topics[topicId], user);
    }

    function wasRemovedSince(uint256 topicId, address user, uint24 removalCount) external view returns (bool) {
        TopicState storage topic = _topics[topicId];
        return _memberOf(topic, user).lastRemoval > removalCount && !_owns(topic, user);
    }

    function authorizeGrant(uint256 topicId, address user) public view returns (uint24 removalCount) {
        return _apps[_topicAdministeredBy(topicId, user).appId].removalCount;
    }

    function getTopicPermission(uint256 topicId, address user) public view returns (uint8) {
        TopicState storage topic = _topics[topicId];
        return _owns(topic, user) ? PERMISSION_ADMIN : _permission(topic, _memberOf(topic, user), user);
    }

    function _topicAdministeredBy(uint256 topicId, address user) internal view returns (TopicState storage topic) {
        topic = _existingTopic(topicId);
        if (!_isTopicAdmin(topic, user)) revert NotAuthorized();
    }

    function _isTopicAdmin(TopicState storage topic, address user) internal view returns (bool) {
        if (_owns(topic, user)) return true;
        MemberState storage member = _memberOf(topic, user);
        return member.roles & ADMIN_ROLES != 0 || _permission(topic, member, user) == PERMISSION_ADMIN;
    }

    function _canWrite(TopicState storage topic, address user) internal view returns (bool) {
        uint8 accessLevel = topic.accessLevel;
        if (accessLevel == ACCESS_PUBLIC) return true;
        if (accessLevel == ACCESS_LIMITED) return _memberOf(topic, user).roles & ROLE_MEMBER != 0 || _owns(topic, user);
        return _mayEnter(topic, user, PERMISSION_WRITE);
    }

    /// @dev The rule of a private topic. Ownership comes last, because it costs a member one more storage read.
    /// @param needed READ or WRITE.
    function _mayEnter(TopicState storage topic, address user, uint8 needed) private view returns (bool) {
        MemberState storage member = _memberOf(topic, user);
        uint8 roles = member.roles;
        if (roles & ADMIN_ROLES != 0) return true;
        if (roles != 0) {
            uint8 level = _permission(topic, member, user);
            if (level == needed || level >= PERMISSION_READ_WRITE) return true;
        }
        return _owns(topic, user);
    }

    function _permission(
        TopicState storage topic,
        MemberState storage member,
        address user
    ) private view returns (uint8) {
        DatedPermission storage permission = topic.permissions[user];
        return member.lastRemoval > permission.removalCount ? PERMISSION_NONE : permission.level;
    }

    function _memberOf(TopicState storage topic, address user) private view returns (MemberState storage) {
        return _apps[topic.appId].members[user];
    }

    /// @dev The zero address must not pass for the owner of a topic that does not exist.
    function _owns(TopicState storage topic, address user) private view returns (bool) {
        return user == topic.owner && user != address(0);
    }
}
