// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {INicknames} from "../../interfaces/registry/INicknames.sol";
import {Members} from "./Members.sol";

/// @title The registry's nicknames
abstract contract Nicknames is INicknames, Members {
    uint256 private constant TIME_BYTES = 5;

    mapping(uint256 appId => uint256) public appNicknameCooldown;

    /// @dev The time of the last change and then the user's own nickname, so that both usually fit one slot.
    mapping(uint256 appId => mapping(address user => bytes)) private _records;

    function setNickname(uint256 appId, string calldata nickname) external {
        _checkNickname(nickname);
        _recordChange(appId, nickname);
        emit UserNicknameSet(appId, msg.sender, nickname);
    }

    function clearNickname(uint256 appId) external {
        _recordChange(appId, "");
        emit UserNicknameSet(appId, msg.sender, "");
    }

    function updateMemberNickname(uint256 appId, string calldata nickname) external {
        MemberState storage member = _existingApp(appId).members[msg.sender];
        if (member.roles == 0) revert NotMember();
        _checkNickname(nickname);

        _recordChange(appId, _ownNickname(appId, msg.sender));
        member.nickname = nickname;
        emit NicknameUpdated(appId, msg.sender, nickname);
    }

    function setNicknameCooldown(uint256 appId, uint256 cooldownSeconds) external {
        _appAs(appId, ADMIN_ROLES);
        appNicknameCooldown[appId] = cooldownSeconds;
        emit NicknameCooldownSet(appId, cooldownSeconds);
    }

    function hasNickname(uint256 appId, address user) external view returns (bool) {
        return bytes(getNickname(appId, user)).length != 0;
    }

    function getNickname(uint256 appId, address user) public view returns (string memory nickname) {
        nickname = _apps[appId].members[user].nickname;
        if (bytes(nickname).length == 0) nickname = _ownNickname(appId, user);
    }

    function canChangeNickname(
        uint256 appId,
        address user
    ) public view returns (bool canChange, uint256 timeRemaining) {
        uint256 cooldown = appNicknameCooldown[appId];
        if (cooldown == 0) return (true, 0);

        uint256 changedAt = uint40(bytes5(_records[appId][user]));
        uint256 elapsed = block.timestamp - changedAt;
        if (changedAt == 0 || elapsed >= cooldown) return (true, 0);
        return (false, cooldown - elapsed);
    }

    function _recordChange(uint256 appId, string memory ownNickname) private {
        _existingApp(appId);
        (bool canChange, uint256 timeRemaining) = canChangeNickname(appId, msg.sender);
        if (!canChange) revert NicknameCooldownActive(timeRemaining);

        _records[appId][msg.sender] = abi.encodePacked(uint40(block.timestamp), ownNickname);
    }

    function _ownNickname(uint256 appId, address user) private view returns (string memory) {
        return string(Bytes.slice(_records[appId][user], TIME_BYTES));
    }
}
