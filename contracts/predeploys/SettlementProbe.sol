// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title How the node makes a read on the settlement chain
/// @dev It is never deployed: the node runs its constructor with `eth_call`. That returns the outcome as data, so every
/// error from the endpoint is the endpoint's own, and none has to be told from a revert by its wording.
contract SettlementProbe {
    uint256 private constant READ_GAS = 5_000_000;
    /// @dev A constructor returns at most 24,576 bytes.
    uint256 private constant MAX_ANSWER_BYTES = 24_000;

    /// @notice The endpoint allows a call so little gas that the target could run out of it early.
    error TooLittleGas();

    /// @dev Returns 0 and the target's revert data, or 1 and its return data, or 2 if either is too large.
    constructor(address target, bytes memory data) {
        if (gasleft() < READ_GAS + READ_GAS / 32) revert TooLittleGas();

        // solhint-disable-next-line no-inline-assembly
        assembly {
            // Solidity's own call would copy an answer of any size.
            mstore8(0, staticcall(READ_GAS, target, add(data, 32), mload(data), 0, 0))
            if gt(returndatasize(), MAX_ANSWER_BYTES) {
                mstore8(0, 2)
                return(0, 1)
            }
            returndatacopy(1, 0, returndatasize())
            return(0, add(returndatasize(), 1))
        }
    }
}
