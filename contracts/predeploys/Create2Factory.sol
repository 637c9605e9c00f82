// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

/// @title Deploys the same code with the same salt to the same address, whoever asks
/// @dev A constructor sees this factory as `msg.sender`, so give it its owner as an argument.
contract Create2Factory {
    event Deployed(address indexed deployed, bytes32 indexed salt);

    /// @notice Runs `bytecode` as a constructor, with the value that is sent along. Reverts if the address is taken.
    function deploy(bytes32 salt, bytes calldata bytecode) external payable returns (address deployed) {
        deployed = Create2.deploy(msg.value, salt, bytecode);
        emit Deployed(deployed, salt);
    }

    /// @notice Where `deploy` puts the bytecode that has this Keccak-256 hash.
    function computeAddress(bytes32 salt, bytes32 bytecodeHash) external view returns (address) {
        return Create2.computeAddress(salt, bytecodeHash);
    }
}
