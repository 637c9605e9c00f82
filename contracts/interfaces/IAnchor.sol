// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Timestamps for off-chain histories and messages
/// @dev It has no storage, no owner and no fee. Anyone may log any key, so a reader must go by `sender`.
interface IAnchor {
    /// @param key An event chain's state before an event, or a message's hash.
    /// @param value That event's hash, or zero for a message.
    struct Entry {
        bytes32 key;
        bytes32 value;
    }

    event Anchored(bytes32 indexed key, bytes32 value, address indexed sender, uint64 timestamp);

    /// @notice One call takes at most `maxAnchors()` entries.
    error TooManyAnchors();

    /// @notice Logs each entry, in order. The list may be empty, and keys may repeat.
    function anchor(Entry[] calldata anchors) external;

    /// @notice The block that this contract was deployed in, where a search of its logs can start.
    function firstBlock() external view returns (uint256);

    /// @notice How many entries one call takes.
    function maxAnchors() external pure returns (uint256);
}
