// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title The account that calls from other chains come from
/// @dev Anyone can make it call anything, so give it no funds, no allowance and no role. A recipient checks that
/// `msg.sender` is the executor that it trusts, and then asks for the `origin`.
interface IExecutor {
    error NotEndpoint(address caller);
    error NoCallInProgress();
    error NotEnoughGas(uint256 needed);
    error CallFailed(address recipient);

    /// @notice Who sent the call in progress. The same address on two chains may belong to different owners.
    function origin() external view returns (uint256 chainId, address sender);
}
