// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ROLE_MEMBER, ROLE_OWNER_DELEGATE} from "../../interfaces/Constants.sol";
import {IMembers} from "../../interfaces/registry/IMembers.sol";
import {PageLib} from "../../libraries/PageLib.sol";
import {TextLib} from "../../libraries/TextLib.sol";
import {RegistryState} from "./RegistryState.sol";

/// @title The registry's members and roles
abstract contract Members is IMembers, RegistryState {
    uint8 private constant ALL_ROLES = ROLE_OWNER_DELEGATE * 2 - 1;

    function addMember(uint256 appId, address member, string calldata nickname, uint8 roles) external {
        AppState storage app = _appToAssign(appId, roles);
        if (member == address(0)) revert ZeroAddress();
        if (app.members[member].roles != 0) revert AlreadyMember();

        if (bytes(nickname).length != 0) {
            _checkNickname(nickname);
            app.members[member].nickname = nickname;
        }
        _enrol(appId, member, nickname, roles);
    }

    function removeMember(uint256 appId, address member) external {
        AppState storage app = _appAs(appId, ADMIN_ROLES);
        if (member == msg.sender || member == app.owner) revert CannotRemoveSelf();
        MemberState storage leaver = _memberToChange(app, member);

        uint24 lastPosition = --app.memberCount;
        if (leaver.position != lastPosition) {
            address moved = app.memberAt[lastPosition];
            app.memberAt[leaver.position] = moved;
            app.members[moved].position = leaver.position;
        }
        delete app.memberAt[lastPosition];
        delete app.members[member];
        leaver.lastRemoval = ++app.removalCount;
        emit MemberRemoved(appId, member);
    }

    function updateMemberRoles(uint256 appId, address member, uint8 roles) external {
        _memberToChange(_appToAssign(appId, roles), member);
        _setRoles(appId, member, roles);
    }

    function members(
        uint256 appId,
        address user
    ) external view returns (address account, string memory nickname, uint8 roles, uint64 joinedAt) {
        Member memory member = getMember(appId, user);
        return (member.account, member.nickname, member.roles, member.joinedAt);
    }

    function isMember(uint256 appId, address account) external view returns (bool) {
        return _hasRole(_apps[appId], account, ROLE_MEMBER);
    }

    function isAppAdmin(uint256 appId, address user) external view returns (bool) {
        return _hasRole(_apps[appId], user, ADMIN_ROLES);
    }

    function getApplicationMembers(uint256 appId) external view returns (address[] memory) {
        return getApplicationMembersPage(appId, 0, PageLib.ALL);
    }

    function getApplicationMembersPage(
        uint256 appId,
        uint256 offset,
        uint256 limit
    ) public view returns (address[] memory page) {
        AppState storage app = _apps[appId];
        page = new address[](PageLib.size(app.memberCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = app.memberAt[offset + i];
    }

    function getMember(uint256 appId, address account) public view returns (Member memory) {
        MemberState storage member = _apps[appId].members[account];
        return Member(member.roles == 0 ? address(0) : account, member.nickname, member.roles, member.joinedAt);
    }

    /// @dev `nickname` is only announced: the caller stores it, if there is one.
    function _enrol(uint256 appId, address account, string memory nickname, uint8 roles) internal {
        AppState storage app = _apps[appId];
        MemberState storage member = app.members[account];
        uint24 position = app.memberCount++;
        roles |= ROLE_MEMBER;

        (member.roles, member.joinedAt, member.position) = (roles, uint40(block.timestamp), position);
        app.memberAt[position] = account;
        emit MemberAdded(appId, account, nickname, roles);
    }

    function _setRoles(uint256 appId, address account, uint8 roles) internal {
        roles |= ROLE_MEMBER;
        _apps[appId].members[account].roles = roles;
        emit MemberRolesUpdated(appId, account, roles);
    }

    function _checkNickname(string calldata nickname) internal pure {
        if (bytes(nickname).length > TextLib.MAX_NAME) revert NicknameTooLong();
    }

    /// @dev Reverts unless the caller may hand out `roles`.
    function _appToAssign(uint256 appId, uint8 roles) private view returns (AppState storage app) {
        if (roles > ALL_ROLES) revert InvalidRoles(roles);
        return _appAs(appId, roles & ROLE_OWNER_DELEGATE == 0 ? ADMIN_ROLES : ROLE_OWNER_DELEGATE);
    }

    /// @dev Reverts unless `account` is a member who does not outrank the calling admin.
    function _memberToChange(AppState storage app, address account) private view returns (MemberState storage member) {
        member = app.members[account];
        if (member.roles == 0) revert NotMember();
        if (member.roles & ROLE_OWNER_DELEGATE == 0) return member;
        if (!_hasRole(app, msg.sender, ROLE_OWNER_DELEGATE)) revert NotAuthorized();
        if (account == app.owner) revert CannotChangeOwner();
    }
}
