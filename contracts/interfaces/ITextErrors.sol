// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Errors for names and free text
interface ITextErrors {
    /// @notice A name must be 1 to 64 bytes of UTF-8.
    error InvalidName();
    /// @notice A description, URL or schema body has more bytes than its limit.
    error TextTooLong(uint256 length, uint256 limit);
}
