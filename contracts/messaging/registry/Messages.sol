// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ACCESS_PUBLIC, NATIVE_COIN} from "../../interfaces/Constants.sol";
import {IDepositErrors} from "../../interfaces/IDepositErrors.sol";
import {IMessageEscrow} from "../../interfaces/IMessageEscrow.sol";
import {IMessages} from "../../interfaces/registry/IMessages.sol";
import {Fees} from "./Fees.sol";

/// @title The registry's messages, free, paid and escrowed
/// @dev No outside code runs between an escrow log and the `MessageSent` that it belongs to, so clients can pair them.
abstract contract Messages is IMessages, IDepositErrors, Fees {
    IMessageEscrow private immutable ESCROW;

    constructor(IMessageEscrow escrow) {
        ESCROW = escrow;
    }

    function sendMessage(uint256 topicId, bytes calldata payload) external payable {
        (TopicState storage topic, uint96 fee) = _admit(topicId);
        _send(topicId, topic, payload, fee);
    }

    function sendMessageWithTerms(
        uint256 topicId,
        bytes calldata payload,
        address token,
        uint256 maxFee,
        uint64 escrowTimeout
    ) external payable {
        (TopicState storage topic, uint96 fee) = _admit(topicId);
        if (fee != 0 && (topic.feeToken != token || fee > maxFee || topic.escrowTimeout != escrowTimeout)) {
            revert TermsChanged(topic.feeToken, fee, topic.escrowTimeout);
        }

        _send(topicId, topic, payload, fee);
    }

    function respondAndRelease(uint256 topicId, bytes calldata payload, uint256[] calldata depositIds) external {
        respondToDeposits(topicId, payload, depositIds);
        ESCROW.releaseFor(msg.sender, depositIds);
    }

    function setEscrowTimeout(uint256 topicId, uint24 timeout) external {
        if (msg.sender != address(ESCROW)) revert NotAuthorized();
        _topics[topicId].escrowTimeout = timeout;
    }

    function getEscrowTimeout(uint256 topicId) external view returns (uint64) {
        return _topics[topicId].escrowTimeout;
    }

    function getSendTerms(
        uint256 topicId,
        address sender
    ) external view returns (address token, uint256 fee, uint64 escrowTimeout) {
        TopicState storage topic = _existingTopic(topicId);
        fee = _isTopicAdmin(topic, sender) ? 0 : topic.fee;
        return (topic.feeToken, fee, fee == 0 ? 0 : topic.escrowTimeout);
    }

    function getTopicHead(uint256 topicId) external view returns (uint256 messageCount, uint256 lastMessageBlock) {
        TopicState storage topic = _topics[topicId];
        return (topic.messageCount, topic.lastMessageBlock);
    }

    function escrowContract() external view returns (address) {
        return address(ESCROW);
    }

    function respondToDeposits(uint256 topicId, bytes calldata payload, uint256[] calldata depositIds) public {
        TopicState storage topic = _existingTopic(topicId);
        if (msg.sender != topic.owner) revert NotTopicOwner();
        if (payload.length == 0) revert EmptyResponse();

        ESCROW.recordResponses(topicId, depositIds, msg.sender);
        _publish(topicId, topic, payload);
    }

    function _send(uint256 topicId, TopicState storage topic, bytes calldata payload, uint96 fee) private {
        uint256 excess = fee == 0 ? msg.value : _charge(topicId, topic, fee);
        _publish(topicId, topic, payload);
        if (excess != 0) _payOrCredit(NATIVE_COIN, msg.sender, excess);
    }

    function _charge(uint256 topicId, TopicState storage topic, uint96 fee) private returns (uint256 excess) {
        (address token, address appOwner) = (topic.feeToken, _apps[topic.appId].owner);
        (address recipient, uint24 timeout) = (topic.owner, topic.escrowTimeout);
        excess = _excessValue(token, fee);

        if (timeout == 0) _collect(token, fee, recipient, appOwner);
        else _deposit(IMessageEscrow.NewDeposit(uint40(topicId), msg.sender, recipient, appOwner, token, fee, timeout));
    }

    function _deposit(IMessageEscrow.NewDeposit memory deposit) private nonReentrant {
        uint256 value = 0;
        if (deposit.token == NATIVE_COIN) value = deposit.amount;
        else deposit.amount = uint96(_pull(deposit.token, address(ESCROW), deposit.amount));
        ESCROW.recordDeposit{value: value}(deposit);
    }

    function _publish(uint256 topicId, TopicState storage topic, bytes calldata payload) private {
        (uint40 previousCount, uint40 previousBlock) = (topic.messageCount, topic.lastMessageBlock);
        // No chain can carry 2^40 messages of one topic, and the check would cost a second read of the slot.
        unchecked {
            topic.messageCount = previousCount + 1;
        }
        topic.lastMessageAt = uint40(block.timestamp);
        topic.lastMessageBlock = uint40(block.number);

        // Also within one block: nodes estimate gas in the latest block, and would come up short if that skipped it.
        emit MessagesLinked(topicId, previousBlock, previousCount);
        emit MessageSent(topicId, msg.sender, payload, block.timestamp);
    }

    /// @dev Reverts unless the caller may send, and returns the fee that it owes.
    function _admit(uint256 topicId) private view returns (TopicState storage topic, uint96 fee) {
        topic = _topics[topicId];
        // Read together, the three cost one storage read.
        (uint32 appId, uint8 accessLevel, uint96 price) = (topic.appId, topic.accessLevel, topic.fee);
        if (appId == 0) revert TopicNotFound();
        if (accessLevel != ACCESS_PUBLIC && !_canWrite(topic, msg.sender)) revert NotAuthorized();
        if (price != 0 && !_isTopicAdmin(topic, msg.sender)) fee = price;
    }
}
