// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IExecutor} from "../interfaces/crosschain/IExecutor.sol";

/// @title The recipient of calls and coins from another chain, which can be told to fail
contract MockReceiver {
    IExecutor private immutable EXECUTOR;
    bool public isBroken;
    uint256 public count;

    event Received(uint256 chainId, address sender, bytes note, uint256 gasGiven);

    error Refusing();

    constructor(IExecutor executor) {
        EXECUTOR = executor;
    }

    receive() external payable {
        if (isBroken) revert Refusing();
    }

    function setBroken(bool broken) external {
        isBroken = broken;
    }

    function hear(bytes calldata note) external {
        uint256 gasGiven = gasleft();
        if (isBroken || msg.sender != address(EXECUTOR)) revert Refusing();
        (uint256 chainId, address sender) = EXECUTOR.origin();
        count++;
        emit Received(chainId, sender, note, gasGiven);
    }

    function burnGas() external {
        while (true) count++;
    }

    /// @dev Fails if the call does.
    function forward(address to, bytes calldata data) external {
        // solhint-disable-next-line avoid-low-level-calls
        (bool succeeded, ) = to.call(data);
        if (!succeeded) revert Refusing();
    }
}
