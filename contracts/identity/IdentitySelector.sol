// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IdentityRegistry} from "./IdentityRegistry.sol";

/// @title Picks the identity registry of a deployment
/// @dev An Ignition module cannot branch on a parameter, so this constructor does it.
contract IdentitySelector {
    /// @notice The identity registry to use.
    address public selected;

    /// @notice The identity registry to reuse is not a deployed contract.
    error NotAContract(address account);

    /// @param existing An identity registry to reuse, or the zero address to create one.
    constructor(address existing) {
        if (existing != address(0) && existing.code.length == 0) revert NotAContract(existing);
        selected = existing == address(0) ? address(new IdentityRegistry()) : existing;
    }
}
