// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IDepositErrors} from "./IDepositErrors.sol";

/// @title Reading the escrow's deposits
/// @dev Ids count from 1. A deposit's deadline is `depositedAt + timeout`. An answered one is pending until released.
interface IDeposits is IDepositErrors {
    enum DepositStatus {
        Pending,
        Released,
        Refunded
    }

    struct DepositDetails {
        uint256 id;
        uint256 topicId;
        address sender;
        address recipient;
        address token;
        uint256 amount;
        address appOwner;
        uint64 depositedAt;
        uint64 timeout;
        DepositStatus status;
        bool responded;
        uint256 blockNumber;
    }

    /// @notice How many deposits were ever made, which is also the highest id.
    function depositCount() external view returns (uint256);

    /// @notice Describes deposits, with the block that holds each one's message. Reverts on an unknown id.
    function getDeposits(uint256[] calldata ids) external view returns (DepositDetails[] memory);

    /// @notice Describes one deposit. Reverts on an unknown id.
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
        );

    /// @notice A deposit's status. Reverts on an unknown id.
    function getDepositStatus(uint256 depositId) external view returns (DepositStatus);

    /// @notice The ids of a topic's pending deposits, oldest first.
    function getPendingDeposits(uint256 topicId) external view returns (uint256[] memory);

    /// @notice Up to `limit` of those ids, newest first. Deposits that settle between pages make it miss no other.
    /// @param cursor 0 for the first page, and then the last `nextCursor`.
    /// @return ids The page.
    /// @return nextCursor 0 after the last page.
    function getPendingDepositsPage(
        uint256 topicId,
        uint256 cursor,
        uint256 limit
    ) external view returns (uint256[] memory ids, uint256 nextCursor);

    /// @notice Whether the deposit is unanswered, unsettled and at or past its deadline.
    function canClaimRefund(uint256 depositId) external view returns (bool);

    /// @notice Whether the deposit was answered.
    function hasResponse(uint256 depositId) external view returns (bool);

    /// @notice The same as `hasResponse`.
    function depositResponseRecorded(uint256 depositId) external view returns (bool);
}
