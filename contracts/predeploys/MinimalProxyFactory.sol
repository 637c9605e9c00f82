// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Creates EIP-1167 clones, which share an implementation's code and each have their own storage
/// @dev A clone is initialized as it is created, so nobody can get in between. It sees this factory as `msg.sender`.
contract MinimalProxyFactory {
    event CloneCreated(address indexed implementation, address clone);

    /// @notice The implementation is not a deployed contract.
    error NotAContract(address account);

    /// @notice Creates a clone, and calls it with `initData` unless that is empty.
    function createClone(address implementation, bytes calldata initData) external returns (address) {
        return _setUp(Clones.clone(implementation), implementation, initData);
    }

    /// @notice `createClone` at the address that `computeCloneAddress` gives. Reverts if that is taken.
    function createCloneWithSalt(
        address implementation,
        bytes calldata initData,
        bytes32 salt
    ) external returns (address) {
        return _setUp(Clones.cloneDeterministic(implementation, _salt(initData, salt)), implementation, initData);
    }

    /// @notice Where that clone is, or will be. It depends on `initData`, so nobody can take it for another set-up.
    function computeCloneAddress(
        address implementation,
        bytes calldata initData,
        bytes32 salt
    ) external view returns (address) {
        return Clones.predictDeterministicAddress(implementation, _salt(initData, salt));
    }

    function _setUp(address clone, address implementation, bytes calldata initData) private returns (address) {
        if (implementation.code.length == 0) revert NotAContract(implementation);

        emit CloneCreated(implementation, clone);
        if (initData.length != 0) Address.functionCall(clone, initData);
        return clone;
    }

    function _salt(bytes calldata initData, bytes32 salt) private pure returns (bytes32) {
        return keccak256(abi.encode(initData, salt));
    }
}
