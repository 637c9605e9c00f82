// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev Where an appchain has its port, unless its genesis moves it.
address constant SETTLEMENT_PORT_ADDRESS = address(0x42);

/// @title Reads the settlement chain from inside a call or a transaction
/// @dev The node answers, and the code at its address never runs. All reads in a block see one settlement block. If that
/// chain cannot be reached, the transaction waits: a revert always means what it says.
interface ISettlementPort {
    /// @notice The call is neither of this interface's functions, or its arguments are not `(address, bytes)`.
    error MalformedRead();
    /// @notice A read's `data` has at most 16,384 bytes.
    error ReadTooLarge();
    /// @notice What the target returns, or reverts with, has at most 24,000 bytes.
    error AnswerTooLarge();
    /// @notice One transaction, or one call, makes at most 128 reads.
    error TooManyReads();

    /// @notice What `target` returns for a static call with `data` and 5,000,000 gas. Reverts as it does.
    /// @dev The target sees a `msg.sender` that stands for nobody. One with no code returns no bytes.
    function readSettlement(address target, bytes calldata data) external view returns (bytes memory);

    /// @notice The same as `readSettlement`.
    function l2Read(address target, bytes calldata data) external view returns (bytes memory);
}
