// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ACCESS_PRIVATE, NATIVE_COIN, PERMISSION_ADMIN, ROLE_TOPIC_MANAGER} from "../../interfaces/Constants.sol";
import {ITopics} from "../../interfaces/registry/ITopics.sol";
import {PageLib} from "../../libraries/PageLib.sol";
import {TextLib} from "../../libraries/TextLib.sol";
import {Fees} from "./Fees.sol";

/// @title The registry's topics
abstract contract Topics is ITopics, Fees {
    function createTopicWithTerms(
        uint256 appId,
        string calldata name,
        string calldata description,
        uint8 accessLevel,
        address token,
        uint256 maxFee
    ) external payable returns (uint256) {
        AppState storage app = _apps[appId];
        (address feeToken, uint96 fee) = (app.topicFeeToken, app.topicFee);
        if (fee != 0 && (feeToken != token || fee > maxFee)) revert TermsChanged(feeToken, fee, 0);

        return createTopic(appId, name, description, accessLevel);
    }

    function topicCount() external view returns (uint256) {
        return _topicCount;
    }

    function topics(
        uint256 topicId
    )
        external
        view
        returns (
            uint256 id,
            uint256 applicationId,
            string memory name,
            string memory description,
            address owner,
            address creator,
            uint64 createdAt,
            uint64 lastMessageAt,
            uint256 messageCount,
            uint8 accessLevel,
            bool active
        )
    {
        Topic memory topic = getTopic(topicId);
        (id, applicationId, name) = (topic.id, topic.applicationId, topic.name);
        (description, owner, creator) = (topic.description, topic.owner, topic.creator);
        (createdAt, lastMessageAt, messageCount) = (topic.createdAt, topic.lastMessageAt, topic.messageCount);
        (accessLevel, active) = (topic.accessLevel, topic.active);
    }

    function getTopicIdByName(uint256 appId, string calldata name) external view returns (uint256) {
        return _apps[appId].topicIdByName[name];
    }

    function getTopicOwner(uint256 topicId) external view returns (address) {
        return _topics[topicId].owner;
    }

    function getTopicApplicationId(uint256 topicId) external view returns (uint256) {
        return _topics[topicId].appId;
    }

    function getApplicationTopics(uint256 appId) external view returns (uint256[] memory) {
        return getApplicationTopicsPage(appId, 0, PageLib.ALL);
    }

    function createTopic(
        uint256 appId,
        string calldata name,
        string calldata description,
        uint8 accessLevel
    ) public payable returns (uint256 topicId) {
        AppState storage app = _existingApp(appId);
        if (accessLevel > ACCESS_PRIVATE) revert InvalidAccessLevel();
        if (!app.allowPublicTopicCreation) _appAs(appId, ADMIN_ROLES | ROLE_TOPIC_MANAGER);
        TextLib.checkName(name);
        TextLib.checkLength(description, TextLib.MAX_DESCRIPTION);
        if (app.topicIdByName[name] != 0) revert NameTaken();

        topicId = ++_topicCount;
        app.topicIds.push(uint40(topicId));
        app.topicIdByName[name] = topicId;
        TopicState storage topic = _topics[topicId];
        (topic.appId, topic.accessLevel) = (uint32(appId), accessLevel);
        (topic.owner, topic.createdAt) = (msg.sender, uint40(block.timestamp));
        topic.name = name;
        if (bytes(description).length != 0) topic.description = description;
        emit TopicCreated(topicId, appId, name, msg.sender, accessLevel);
        emit TopicPermissionSet(topicId, msg.sender, PERMISSION_ADMIN);

        _chargeForTopic(app);
    }

    function getApplicationTopicsPage(
        uint256 appId,
        uint256 offset,
        uint256 limit
    ) public view returns (uint256[] memory) {
        return PageLib.page(_apps[appId].topicIds, offset, limit);
    }

    function getTopic(uint256 topicId) public view returns (Topic memory) {
        TopicState storage topic = _topics[topicId];
        bool exists = topic.appId != 0;
        return
            Topic({
                id: exists ? topicId : 0,
                applicationId: topic.appId,
                name: topic.name,
                description: topic.description,
                owner: topic.owner,
                creator: topic.owner,
                createdAt: topic.createdAt,
                lastMessageAt: topic.lastMessageAt,
                messageCount: topic.messageCount,
                accessLevel: topic.accessLevel,
                active: exists
            });
    }

    function _chargeForTopic(AppState storage app) private {
        (address token, uint96 fee) = (app.topicFeeToken, app.topicFee);
        uint256 excess = _excessValue(token, fee);
        if (fee != 0) _collect(token, fee, app.owner, app.owner);
        _payOrCredit(NATIVE_COIN, msg.sender, excess);
    }
}
