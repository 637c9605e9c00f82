// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IDeposits} from "../../interfaces/IDeposits.sol";
import {PageLib} from "../../libraries/PageLib.sol";

/// @title The escrow's deposits, and each topic's list of pending ones
/// @dev The list is doubly linked through the deposits, so settling one costs the same in an inbox of any size.
abstract contract Deposits is IDeposits {
    enum Stage {
        Unknown,
        Open,
        Answered,
        Released,
        Refunded
    }

    /// @dev Two slots.
    struct Deposit {
        address sender;
        uint96 amount;
        uint40 topicId;
        uint24 termsId;
        uint40 depositedAt;
        uint24 timeout;
        uint40 blockNumber;
        // A settled deposit keeps `older`, so a page that starts from it still reaches every older pending one.
        uint40 older;
        uint40 newer;
        Stage stage;
    }

    /// @dev What rarely changes from one deposit to the next, stored once for all that share it and never rewritten.
    struct Terms {
        address token;
        address appOwner;
    }

    struct Inbox {
        address recipient;
        uint40 newest;
        uint24 termsId;
        mapping(uint24 termsId => Terms) terms;
    }

    uint40 private _nextId = 1;
    mapping(uint256 depositId => Deposit) private _deposits;
    mapping(uint256 topicId => Inbox) internal _inboxes;

    function depositCount() external view returns (uint256) {
        return _nextId - 1;
    }

    function getDeposits(uint256[] calldata ids) external view returns (DepositDetails[] memory details) {
        details = new DepositDetails[](ids.length);
        for (uint256 i = 0; i < ids.length; ++i) details[i] = _describe(ids[i]);
    }

    function getDeposit(
        uint256 depositId
    )
        external
        view
        returns (
            uint256 id,
            uint256 topicId,
            address sender,
            address recipient,
            address token,
            uint256 amount,
            address appOwner,
            uint64 depositedAt,
            uint64 timeout,
            DepositStatus status
        )
    {
        DepositDetails memory found = _describe(depositId);
        (id, topicId, sender, recipient) = (found.id, found.topicId, found.sender, found.recipient);
        (token, amount, appOwner) = (found.token, found.amount, found.appOwner);
        (depositedAt, timeout, status) = (found.depositedAt, found.timeout, found.status);
    }

    function getDepositStatus(uint256 depositId) external view returns (DepositStatus) {
        return _statusOf(_existing(depositId).stage);
    }

    function getPendingDeposits(uint256 topicId) external view returns (uint256[] memory ids) {
        (uint256[] memory newestFirst, ) = getPendingDepositsPage(topicId, 0, PageLib.ALL);
        ids = new uint256[](newestFirst.length);
        for (uint256 i = 0; i < ids.length; ++i) ids[i] = newestFirst[ids.length - 1 - i];
    }

    function canClaimRefund(uint256 depositId) external view returns (bool) {
        Deposit storage deposit = _deposits[depositId];
        return deposit.stage == Stage.Open && block.timestamp >= _deadline(deposit);
    }

    function depositResponseRecorded(uint256 depositId) external view returns (bool) {
        return hasResponse(depositId);
    }

    function hasResponse(uint256 depositId) public view returns (bool) {
        Stage stage = _deposits[depositId].stage;
        return stage == Stage.Answered || stage == Stage.Released;
    }

    function getPendingDepositsPage(
        uint256 topicId,
        uint256 cursor,
        uint256 limit
    ) public view returns (uint256[] memory ids, uint256 nextCursor) {
        if (cursor != 0 && _existing(cursor).topicId != topicId) revert DepositNotInTopic(cursor, topicId);
        nextCursor = cursor == 0 ? _inboxes[topicId].newest : cursor;
        while (_deposits[nextCursor].stage > Stage.Answered) nextCursor = _deposits[nextCursor].older;

        uint256 count = 0;
        for (uint256 id = nextCursor; id != 0 && count < limit; id = _deposits[id].older) ++count;
        ids = new uint256[](count);
        for (uint256 i = 0; i < count; ++i) (ids[i], nextCursor) = (nextCursor, _deposits[nextCursor].older);
    }

    /// @dev Makes these the terms of the topic's next deposits. A topic's recipient never changes.
    function _useTerms(uint40 topicId, address recipient, address token, address appOwner) internal {
        Inbox storage inbox = _inboxes[topicId];
        uint24 termsId = inbox.termsId;
        if (termsId != 0 && inbox.terms[termsId].token == token && inbox.terms[termsId].appOwner == appOwner) return;

        (inbox.recipient, inbox.termsId) = (recipient, ++termsId);
        inbox.terms[termsId] = Terms(token, appOwner);
    }

    function _open(uint40 topicId, address sender, uint96 amount, uint24 timeout) internal returns (uint40 id) {
        Inbox storage inbox = _inboxes[topicId];
        uint40 older = inbox.newest;
        id = _nextId++;

        _deposits[id] = Deposit({
            sender: sender,
            amount: amount,
            topicId: topicId,
            termsId: inbox.termsId,
            depositedAt: uint40(block.timestamp),
            timeout: timeout,
            blockNumber: uint40(block.number),
            older: older,
            newer: 0,
            stage: Stage.Open
        });
        if (older != 0) _deposits[older].newer = id;
        inbox.newest = id;
    }

    function _close(Deposit storage deposit, Stage outcome) internal {
        (uint40 older, uint40 newer) = (deposit.older, deposit.newer);
        deposit.stage = outcome;

        if (older != 0) _deposits[older].newer = newer;
        if (newer != 0) _deposits[newer].older = older;
        else _inboxes[deposit.topicId].newest = older;
    }

    function _pending(uint256 depositId) internal view returns (Deposit storage deposit) {
        deposit = _existing(depositId);
        if (deposit.stage > Stage.Answered) revert AlreadyResolved();
    }

    function _deadline(Deposit storage deposit) internal view returns (uint256) {
        return uint256(deposit.depositedAt) + deposit.timeout;
    }

    function _existing(uint256 depositId) private view returns (Deposit storage deposit) {
        deposit = _deposits[depositId];
        if (deposit.stage == Stage.Unknown) revert DepositNotFound();
    }

    function _describe(uint256 depositId) private view returns (DepositDetails memory) {
        Deposit storage deposit = _existing(depositId);
        Inbox storage inbox = _inboxes[deposit.topicId];
        Terms storage terms = inbox.terms[deposit.termsId];
        return
            DepositDetails({
                id: depositId,
                topicId: deposit.topicId,
                sender: deposit.sender,
                recipient: inbox.recipient,
                token: terms.token,
                amount: deposit.amount,
                appOwner: terms.appOwner,
                depositedAt: deposit.depositedAt,
                timeout: deposit.timeout,
                status: _statusOf(deposit.stage),
                responded: hasResponse(depositId),
                blockNumber: deposit.blockNumber
            });
    }

    function _statusOf(Stage stage) private pure returns (DepositStatus) {
        if (stage == Stage.Released) return DepositStatus.Released;
        return stage == Stage.Refunded ? DepositStatus.Refunded : DepositStatus.Pending;
    }
}
