// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {Blob} from "./Blob.sol";

/// @title Text that never changes, kept as contract code
/// @dev Code costs 200 gas a byte, and storage about 690.
library BlobLib {
    /// @dev Leads the text, so that a call to the blob runs none of it.
    bytes1 private constant STOP = 0x00;

    function write(string memory text) internal returns (address blob) {
        return address(new Blob(bytes.concat(STOP, bytes(text))));
    }

    function read(address blob) internal view returns (string memory) {
        return string(Bytes.slice(blob.code, STOP.length));
    }
}
