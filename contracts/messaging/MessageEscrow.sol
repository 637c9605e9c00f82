// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MAX_BATCH_SIZE} from "../interfaces/Constants.sol";
import {IAntennaRegistry} from "../interfaces/IAntennaRegistry.sol";
import {IMessageEscrow} from "../interfaces/IMessageEscrow.sol";
import {FeeLib} from "../libraries/FeeLib.sol";
import {Credits} from "./Credits.sol";
import {Credibility} from "./escrow/Credibility.sol";
import {Deposits} from "./escrow/Deposits.sol";

/// @title Antenna's escrow
/// @notice `IMessageEscrow` says what each call promises.
contract MessageEscrow is IMessageEscrow, Credits, Credibility, Deposits {
    /// @dev Sums neighbours in a batch that share a topic and terms, so that each payee is paid once for them all.
    struct Payout {
        uint40 topicId;
        uint24 termsId;
        uint40 count;
        // The recipient's share in a release, and the whole amount in a refund.
        uint256 amount;
        uint256 toAppOwner;
        uint256 toPlatform;
    }

    uint64 private constant MIN_TIMEOUT = 60 seconds;
    uint64 private constant MAX_TIMEOUT = 7 days;

    IAntennaRegistry private immutable REGISTRY;

    mapping(uint256 depositId => uint256) public depositMessageRef;

    modifier onlyRegistry() {
        if (msg.sender != address(REGISTRY)) revert OnlyRegistry();
        _;
    }

    constructor(IAntennaRegistry antennaRegistry) {
        REGISTRY = antennaRegistry;
    }

    function enableEscrow(uint256 topicId, uint64 timeoutSeconds) external {
        _checkTopicOwner(topicId);
        if (timeoutSeconds < MIN_TIMEOUT || timeoutSeconds > MAX_TIMEOUT) revert InvalidTimeout();

        REGISTRY.setEscrowTimeout(topicId, uint24(timeoutSeconds));
        emit EscrowEnabled(topicId, timeoutSeconds);
    }

    function disableEscrow(uint256 topicId) external {
        _checkTopicOwner(topicId);

        REGISTRY.setEscrowTimeout(topicId, 0);
        emit EscrowDisabled(topicId);
    }

    function recordDeposit(NewDeposit calldata request) external payable onlyRegistry nonReentrant {
        _useTerms(request.topicId, request.recipient, request.token, request.appOwner);
        uint256 id = _open(request.topicId, request.sender, request.amount, request.timeout);
        emit DepositRecorded(id, request.topicId, request.sender, request.amount);
        _countReceived(request.recipient);
    }

    function recordResponses(uint256 topicId, uint256[] calldata depositIds, address responder) external onlyRegistry {
        _checkBatch(depositIds);
        for (uint256 i = 0; i < depositIds.length; ++i) {
            uint256 id = depositIds[i];
            Deposit storage deposit = _pending(id);
            if (deposit.topicId != topicId) revert DepositNotInTopic(id, topicId);
            if (deposit.stage == Stage.Answered) revert AlreadyResponded(id);
            if (block.timestamp >= _deadline(deposit)) revert DepositExpired(id, _deadline(deposit));

            deposit.stage = Stage.Answered;
            emit DepositResponseRecorded(id, topicId, responder);
        }
    }

    function releaseDeposit(uint256 depositId, uint256 messageRef) external nonReentrant {
        Payout memory payout;
        _release(payout, depositId, messageRef, msg.sender);
        _payRelease(payout);
    }

    function batchReleaseDeposits(uint256[] calldata depositIds, uint256[] calldata messageRefs) external {
        if (messageRefs.length != 0 && messageRefs.length != depositIds.length) revert ArrayLengthMismatch();
        _releaseAll(depositIds, messageRefs, msg.sender);
    }

    function releaseFor(address caller, uint256[] calldata depositIds) external onlyRegistry {
        _releaseAll(depositIds, depositIds[:0], caller);
    }

    function claimRefund(uint256 depositId) external nonReentrant {
        Payout memory payout;
        _refund(payout, depositId);
        _payRefund(payout);
    }

    function batchClaimRefunds(uint256[] calldata depositIds) external nonReentrant {
        _checkBatch(depositIds);
        Payout memory payout;
        for (uint256 i = 0; i < depositIds.length; ++i) _refund(payout, depositIds[i]);
        _payRefund(payout);
    }

    function topicEscrowEnabled(uint256 topicId) external view returns (bool) {
        return isEscrowEnabled(topicId);
    }

    function getDepositMessageRef(uint256 depositId) external view returns (uint256) {
        return depositMessageRef[depositId];
    }

    function registry() external view returns (address) {
        return address(REGISTRY);
    }

    function getVersion() external pure returns (string memory) {
        return "1.0.0";
    }

    function isEscrowEnabled(uint256 topicId) public view returns (bool) {
        return topicEscrowTimeout(topicId) != 0;
    }

    function topicEscrowTimeout(uint256 topicId) public view returns (uint64) {
        return REGISTRY.getEscrowTimeout(topicId);
    }

    function treasury() public view returns (address) {
        return REGISTRY.treasury();
    }

    function _releaseAll(uint256[] calldata ids, uint256[] calldata messageRefs, address caller) private nonReentrant {
        _checkBatch(ids);
        Payout memory payout;
        for (uint256 i = 0; i < ids.length; ++i) {
            _release(payout, ids[i], messageRefs.length == 0 ? 0 : messageRefs[i], caller);
        }
        _payRelease(payout);
    }

    function _release(Payout memory payout, uint256 id, uint256 messageRef, address caller) private {
        Deposit storage deposit = _pending(id);
        uint40 topicId = deposit.topicId;
        bool byOwner = caller == _inboxes[topicId].recipient;
        if (!byOwner && block.timestamp < _deadline(deposit)) revert NotTopicOwner();
        if (deposit.stage != Stage.Answered) revert NoResponse(id);

        _close(deposit, Stage.Released);
        (uint256 toRecipient, uint256 toAppOwner, uint256 toPlatform) = FeeLib.split(deposit.amount);
        emit DepositReleased(id, topicId, toRecipient, toAppOwner, toPlatform);
        if (byOwner) {
            if (messageRef != 0) depositMessageRef[id] = messageRef;
            emit DepositReleasedByOwner(id, topicId, caller, messageRef);
        }

        _join(payout, deposit, _payRelease);
        payout.amount += toRecipient;
        payout.toAppOwner += toAppOwner;
        payout.toPlatform += toPlatform;
    }

    function _refund(Payout memory payout, uint256 id) private {
        Deposit storage deposit = _pending(id);
        if (msg.sender != deposit.sender) revert NotDepositor();
        if (deposit.stage == Stage.Answered) revert AlreadyResponded(id);
        if (block.timestamp < _deadline(deposit)) revert TimeoutNotExpired();

        _close(deposit, Stage.Refunded);
        emit DepositRefunded(id, deposit.topicId, msg.sender, deposit.amount);

        _join(payout, deposit, _payRefund);
        payout.amount += deposit.amount;
    }

    /// @dev Counts `deposit` into `payout`, after paying off what that holds on other terms.
    function _join(Payout memory payout, Deposit storage deposit, function(Payout memory) pay) private {
        (uint40 topicId, uint24 termsId) = (deposit.topicId, deposit.termsId);
        if (payout.count != 0 && (payout.topicId != topicId || payout.termsId != termsId)) {
            pay(payout);
            (payout.count, payout.amount, payout.toAppOwner, payout.toPlatform) = (0, 0, 0, 0);
        }
        (payout.topicId, payout.termsId) = (topicId, termsId);
        ++payout.count;
    }

    function _payRelease(Payout memory payout) private {
        Inbox storage inbox = _inboxes[payout.topicId];
        Terms storage terms = inbox.terms[payout.termsId];
        (address token, address recipient, address appOwner) = (terms.token, inbox.recipient, terms.appOwner);
        _countReleased(recipient, payout.count, token, payout.amount);

        if (recipient == appOwner) (payout.amount, payout.toAppOwner) = (payout.amount + payout.toAppOwner, 0);
        _payOrCredit(token, recipient, payout.amount);
        _payOrCredit(token, appOwner, payout.toAppOwner);
        _payOrCredit(token, treasury(), payout.toPlatform);
    }

    function _payRefund(Payout memory payout) private {
        Inbox storage inbox = _inboxes[payout.topicId];
        address token = inbox.terms[payout.termsId].token;
        _countRefunded(inbox.recipient, payout.count, token, payout.amount);

        _payOrCredit(token, msg.sender, payout.amount);
    }

    function _checkTopicOwner(uint256 topicId) private view {
        address owner = REGISTRY.getTopicOwner(topicId);
        if (owner == address(0)) revert TopicNotFound();
        if (owner != msg.sender) revert NotTopicOwner();
    }

    function _checkBatch(uint256[] calldata ids) private pure {
        if (ids.length == 0) revert EmptyBatch();
        if (ids.length > MAX_BATCH_SIZE) revert BatchTooLarge();
    }
}
