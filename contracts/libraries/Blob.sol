// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title A contract whose code is the given bytes
contract Blob {
    constructor(bytes memory code) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            return(add(code, 32), mload(code))
        }
    }
}
