// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {ICredibility} from "../../interfaces/ICredibility.sol";
import {FeeLib} from "../../libraries/FeeLib.sol";
import {PageLib} from "../../libraries/PageLib.sol";

/// @title The escrow's running totals per recipient
abstract contract Credibility is ICredibility {
    struct Totals {
        uint120 earned;
        uint120 refunded;
        bool used;
    }

    /// @dev No count can pass the number of deposits, which has 40 bits.
    struct Record {
        uint40 received;
        uint40 released;
        uint40 refunded;
        uint120 totalEarned;
        uint120 totalRefunded;
        uint40 tokenCount;
        mapping(address token => Totals) byToken;
        mapping(uint256 position => address) tokenAt;
    }

    mapping(address wallet => Record) private _records;

    function getRecipientStats(address wallet) external view returns (RecipientStats memory) {
        Record storage record = _records[wallet];
        return RecipientStats(record.received, record.released, record.refunded, record.refunded);
    }

    function getCredibility(
        address wallet
    )
        external
        view
        returns (
            uint256 responseRate,
            uint64 depositsReceived,
            uint64 depositsReleased,
            uint64 depositsRefunded,
            uint256 totalEarned,
            uint256 totalRefunded
        )
    {
        Record storage record = _records[wallet];
        responseRate = getResponseRate(wallet);
        (depositsReceived, depositsReleased, depositsRefunded) = (record.received, record.released, record.refunded);
        (totalEarned, totalRefunded) = (record.totalEarned, record.totalRefunded);
    }

    function amountEarned(address wallet) external view returns (uint256) {
        return _records[wallet].totalEarned;
    }

    function amountRefunded(address wallet) external view returns (uint256) {
        return _records[wallet].totalRefunded;
    }

    function getTokenTotalsPage(
        address wallet,
        uint256 offset,
        uint256 limit
    ) external view returns (TokenTotals[] memory page) {
        Record storage record = _records[wallet];
        page = new TokenTotals[](PageLib.size(record.tokenCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = getTokenTotals(wallet, record.tokenAt[offset + i]);
    }

    function getTokenTotals(address wallet, address token) public view returns (TokenTotals memory) {
        Totals storage totals = _records[wallet].byToken[token];
        return TokenTotals(token, totals.earned, totals.refunded);
    }

    function getResponseRate(address wallet) public view returns (uint256) {
        Record storage record = _records[wallet];
        uint256 settled = uint256(record.released) + record.refunded;
        return settled == 0 ? 0 : (record.released * FeeLib.BPS) / settled;
    }

    function _countReceived(address wallet) internal {
        Record storage record = _records[wallet];
        ++record.received;
        _announce(wallet, record);
    }

    function _countReleased(address wallet, uint40 count, address token, uint256 earned) internal {
        Record storage record = _records[wallet];
        Totals storage totals = _totalsIn(record, token);
        record.released += count;
        totals.earned = _addCapped(totals.earned, earned);
        record.totalEarned = _addCapped(record.totalEarned, earned);
        _announce(wallet, record);
    }

    function _countRefunded(address wallet, uint40 count, address token, uint256 amount) internal {
        Record storage record = _records[wallet];
        Totals storage totals = _totalsIn(record, token);
        record.refunded += count;
        totals.refunded = _addCapped(totals.refunded, amount);
        record.totalRefunded = _addCapped(record.totalRefunded, amount);
        _announce(wallet, record);
    }

    function _totalsIn(Record storage record, address token) private returns (Totals storage totals) {
        totals = record.byToken[token];
        if (totals.used) return totals;
        totals.used = true;
        record.tokenAt[record.tokenCount++] = token;
    }

    function _announce(address wallet, Record storage record) private {
        emit RecipientStatsUpdated(wallet, record.received, record.released, record.refunded);
    }

    /// @dev A full total stops growing, because a statistic must never block a payout.
    function _addCapped(uint120 total, uint256 amount) private pure returns (uint120) {
        return uint120(Math.min(total + amount, type(uint120).max));
    }
}
