// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Payouts that could not be delivered
/// @notice A payout is pushed with bounded gas. If it fails, it becomes a credit, so no payee can block another.
/// @dev Solvency needs a token whose balances never shrink on their own.
interface ICredits {
    event CreditAdded(address indexed account, address indexed token, uint256 amount);
    event CreditWithdrawn(address indexed account, address indexed token, address indexed to, uint256 amount);

    /// @notice The caller has no credit in this token.
    error NoCredit();
    /// @notice The zero address cannot stand here.
    error ZeroAddress();
    /// @notice The chosen receiver refused the coin.
    error NativeTransferFailed();
    /// @notice The token refused a transfer, or reported one that moved nothing.
    error TokenTransferFailed(address token);

    /// @notice Sends all of the caller's credit in `token` (zero for the native coin) to `to`, with no gas bound.
    function withdrawCredit(address token, address to) external;

    /// @notice What this contract owes `account` in `token`.
    function creditOf(address account, address token) external view returns (uint256);
}
