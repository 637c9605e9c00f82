// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAnchor} from "../interfaces/IAnchor.sol";

/// @title The anchor of event chains and messages
contract Anchor is IAnchor {
    uint256 private constant MAX_ANCHORS = 100;
    uint256 private immutable FIRST_BLOCK = block.number;

    function anchor(Entry[] calldata anchors) external {
        if (anchors.length > MAX_ANCHORS) revert TooManyAnchors();

        for (uint256 i = 0; i < anchors.length; ++i) {
            emit Anchored(anchors[i].key, anchors[i].value, msg.sender, uint64(block.timestamp));
        }
    }

    function firstBlock() external view returns (uint256) {
        return FIRST_BLOCK;
    }

    function maxAnchors() external pure returns (uint256) {
        return MAX_ANCHORS;
    }
}
