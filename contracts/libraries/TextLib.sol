// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ITextErrors} from "../interfaces/ITextErrors.sol";

/// @title Limits on names and free text, in bytes
library TextLib {
    uint256 internal constant MAX_NAME = 64;
    uint256 internal constant MAX_DESCRIPTION = 1024;
    uint256 internal constant MAX_URL = 2048;

    function checkName(string calldata name) internal pure {
        if (bytes(name).length == 0 || bytes(name).length > MAX_NAME) revert ITextErrors.InvalidName();
    }

    function checkLength(string calldata text, uint256 limit) internal pure {
        if (bytes(text).length > limit) revert ITextErrors.TextTooLong(bytes(text).length, limit);
    }
}
