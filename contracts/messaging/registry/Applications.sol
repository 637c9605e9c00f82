// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ROLE_OWNER_DELEGATE} from "../../interfaces/Constants.sol";
import {IApplications} from "../../interfaces/registry/IApplications.sol";
import {TextLib} from "../../libraries/TextLib.sol";
import {Members} from "./Members.sol";

/// @title The registry's applications and their ownership
abstract contract Applications is IApplications, Members {
    mapping(string name => uint256 appId) private _appIdByName;

    function createApplication(
        string calldata name,
        string calldata description,
        string calldata frontendUrl,
        bool allowPublicTopicCreation
    ) external returns (uint256 appId) {
        TextLib.checkName(name);
        TextLib.checkLength(description, TextLib.MAX_DESCRIPTION);
        if (_appIdByName[name] != 0) revert NameTaken();

        appId = ++_appCount;
        _appIdByName[name] = appId;
        AppState storage app = _apps[appId];
        app.owner = msg.sender;
        app.createdAt = uint40(block.timestamp);
        app.allowPublicTopicCreation = allowPublicTopicCreation;
        app.name = name;
        app.description = description;
        _setFrontendUrl(app, frontendUrl);
        emit ApplicationCreated(appId, name, msg.sender);

        _enrol(appId, msg.sender, "", ADMIN_ROLES);
    }

    function updateApplicationFrontendUrl(uint256 appId, string calldata frontendUrl) external {
        _setFrontendUrl(_appAs(appId, ADMIN_ROLES), frontendUrl);
        emit FrontendUrlUpdated(appId, frontendUrl);
    }

    function setAllowPublicTopicCreation(uint256 appId, bool allowed) external {
        _appAs(appId, ROLE_OWNER_DELEGATE).allowPublicTopicCreation = allowed;
        emit PublicTopicCreationSet(appId, allowed);
    }

    function transferApplicationOwnership(uint256 appId, address newOwner) external {
        AppState storage app = _existingApp(appId);
        if (msg.sender != app.owner) revert NotAuthorized();
        if (newOwner == address(0)) revert ZeroAddress();

        app.pendingOwner = newOwner;
        emit ApplicationOwnershipTransferStarted(appId, msg.sender, newOwner);
    }

    function acceptApplicationOwnership(uint256 appId) external {
        AppState storage app = _appOnOffer(appId);
        if (msg.sender != app.pendingOwner) revert NotAuthorized();

        address previousOwner = app.owner;
        app.owner = msg.sender;
        delete app.pendingOwner;
        emit ApplicationOwnershipTransferred(appId, previousOwner, msg.sender);

        _setRoles(appId, previousOwner, app.members[previousOwner].roles & ~ADMIN_ROLES);
        uint8 roles = app.members[msg.sender].roles;
        if (roles == 0) _enrol(appId, msg.sender, "", ADMIN_ROLES);
        else _setRoles(appId, msg.sender, roles | ADMIN_ROLES);
    }

    function cancelApplicationOwnershipTransfer(uint256 appId) external {
        AppState storage app = _appOnOffer(appId);
        if (msg.sender != app.owner && msg.sender != app.pendingOwner) revert NotAuthorized();

        delete app.pendingOwner;
        emit ApplicationOwnershipTransferCancelled(appId, app.owner);
    }

    function applicationCount() external view returns (uint256) {
        return _appCount;
    }

    function applicationNames(string calldata name) external view returns (uint256) {
        return _appIdByName[name];
    }

    function applications(
        uint256 appId
    )
        external
        view
        returns (
            uint256 id,
            string memory name,
            string memory description,
            string memory frontendUrl,
            address owner,
            uint64 createdAt,
            uint32 memberCount,
            uint32 topicCount,
            bool active,
            bool allowPublicTopicCreation
        )
    {
        Application memory app = getApplication(appId);
        (id, name, description, frontendUrl) = (app.id, app.name, app.description, app.frontendUrl);
        (owner, createdAt, memberCount, topicCount) = (app.owner, app.createdAt, app.memberCount, app.topicCount);
        (active, allowPublicTopicCreation) = (app.active, app.allowPublicTopicCreation);
    }

    function getApplicationOwner(uint256 appId) external view returns (address) {
        return _apps[appId].owner;
    }

    function pendingApplicationOwner(uint256 appId) external view returns (address) {
        return _apps[appId].pendingOwner;
    }

    function getApplication(uint256 appId) public view returns (Application memory) {
        AppState storage app = _apps[appId];
        bool exists = app.owner != address(0);
        return
            Application({
                id: exists ? appId : 0,
                name: app.name,
                description: app.description,
                frontendUrl: app.frontendUrl,
                owner: app.owner,
                createdAt: app.createdAt,
                memberCount: app.memberCount,
                topicCount: uint32(app.topicIds.length),
                active: exists,
                allowPublicTopicCreation: app.allowPublicTopicCreation,
                topicCreationFeeToken: app.topicFeeToken,
                topicCreationFeeAmount: app.topicFee
            });
    }

    function _setFrontendUrl(AppState storage app, string calldata frontendUrl) private {
        TextLib.checkLength(frontendUrl, TextLib.MAX_URL);
        app.frontendUrl = frontendUrl;
    }

    function _appOnOffer(uint256 appId) private view returns (AppState storage app) {
        app = _existingApp(appId);
        if (app.pendingOwner == address(0)) revert NoPendingTransfer();
    }
}
