// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Creates forwarding proxies, at addresses that are known beforehand
interface ISettlementForwardingProxyFactory {
    event ProxyCreated(address indexed settlementAddress, address proxy, bytes32 salt);

    /// @notice `createProxyWithSalt` with a salt of zero.
    function createProxy(address settlementAddress) external returns (address proxy);

    /// @notice Gives the proxy of a contract on the settlement chain, and creates it unless somebody has.
    function createProxyWithSalt(address settlementAddress, bytes32 salt) external returns (address proxy);

    /// @notice Where that proxy is, or will be.
    function computeProxyAddress(address settlementAddress, bytes32 salt) external view returns (address);
}
