// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ICredibility} from "./ICredibility.sol";
import {ICredits} from "./ICredits.sol";
import {IDeposits} from "./IDeposits.sol";

/// @title Holds a message's fee until the topic's owner answers it
/// @notice A deposit keeps the terms it was made under. Unanswered at its deadline, it can always be refunded.
/// @dev It has no owner. Solvency needs a token whose balances never shrink on their own.
interface IMessageEscrow is ICredits, ICredibility, IDeposits {
    /// @notice A fee that the registry has collected, with the terms to hold it under.
    struct NewDeposit {
        uint40 topicId;
        address sender;
        address recipient;
        address appOwner;
        address token;
        uint96 amount;
        uint24 timeout;
    }

    event EscrowEnabled(uint256 indexed topicId, uint64 timeout);
    event EscrowDisabled(uint256 indexed topicId);
    event DepositRecorded(uint256 indexed depositId, uint256 indexed topicId, address indexed sender, uint256 amount);
    event DepositResponseRecorded(uint256 indexed depositId, uint256 indexed topicId, address indexed respondedBy);
    event DepositReleased(
        uint256 indexed depositId,
        uint256 indexed topicId,
        uint256 recipientAmount,
        uint256 appOwnerAmount,
        uint256 platformAmount
    );
    event DepositReleasedByOwner(
        uint256 indexed depositId,
        uint256 indexed topicId,
        address indexed releasedBy,
        uint256 messageRef
    );
    event DepositRefunded(uint256 indexed depositId, uint256 indexed topicId, address indexed sender, uint256 amount);

    /// @notice No topic has this id.
    error TopicNotFound();
    /// @notice A timeout is 60 seconds to 7 days.
    error InvalidTimeout();
    /// @notice Only the registry may call this.
    error OnlyRegistry();
    /// @notice Only the deposit's sender may claim its refund.
    error NotDepositor();
    /// @notice The deposit's deadline has not come.
    error TimeoutNotExpired();
    /// @notice The deposit must be answered before it is released.
    error NoResponse(uint256 depositId);
    /// @notice Give one message reference per deposit, or none.
    error ArrayLengthMismatch();

    /// @notice Holds the topic's future fees for `timeoutSeconds`. For the topic's owner.
    function enableEscrow(uint256 topicId, uint64 timeoutSeconds) external;

    /// @notice Pays the topic's future fees out at once. Pending deposits stay as they are. For the topic's owner.
    function disableEscrow(uint256 topicId) external;

    /// @notice Pays out an answered deposit. For the topic's owner, and from the deadline on for anyone.
    /// @param messageRef A number of the owner's choice to keep with the deposit, or 0. Ignored from anyone else.
    function releaseDeposit(uint256 depositId, uint256 messageRef) external;

    /// @notice Releases 1 to 50 deposits, all or none. `messageRefs` may be empty.
    function batchReleaseDeposits(uint256[] calldata depositIds, uint256[] calldata messageRefs) external;

    /// @notice Returns an unanswered deposit in full, from its deadline on. For its sender.
    function claimRefund(uint256 depositId) external;

    /// @notice Refunds 1 to 50 deposits, all or none.
    function batchClaimRefunds(uint256[] calldata depositIds) external;

    /// @notice Books a fee that is sent along or has just been transferred here. For the registry alone.
    function recordDeposit(NewDeposit calldata request) external payable;

    /// @notice Marks deposits as answered by `responder`, the topic's owner. For the registry alone.
    function recordResponses(uint256 topicId, uint256[] calldata depositIds, address responder) external;

    /// @notice Releases deposits in the name of `caller`. For the registry alone.
    function releaseFor(address caller, uint256[] calldata depositIds) external;

    /// @notice Whether the topic's fees are held here.
    function isEscrowEnabled(uint256 topicId) external view returns (bool);

    /// @notice The same as `isEscrowEnabled`.
    function topicEscrowEnabled(uint256 topicId) external view returns (bool);

    /// @notice How long they are held, in seconds; 0 while escrow is disabled.
    function topicEscrowTimeout(uint256 topicId) external view returns (uint64);

    /// @notice The reference that the deposit was released with, or 0.
    function getDepositMessageRef(uint256 depositId) external view returns (uint256);

    /// @notice The same as `getDepositMessageRef`.
    function depositMessageRef(uint256 depositId) external view returns (uint256);

    /// @notice The registry that this escrow serves.
    function registry() external view returns (address);

    /// @notice The registry's treasury.
    function treasury() external view returns (address);

    /// @notice This contract's version.
    function getVersion() external pure returns (string memory);
}
