// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {ISettlementForwardingProxyFactory} from "../interfaces/predeploys/ISettlementForwardingProxyFactory.sol";
import {ISettlementPort} from "../interfaces/predeploys/ISettlementPort.sol";
import {SettlementForwardingProxy} from "./SettlementForwardingProxy.sol";

/// @title The factory of forwarding proxies
contract SettlementForwardingProxyFactory is ISettlementForwardingProxyFactory {
    /// @notice The port that its proxies read through.
    ISettlementPort public immutable SETTLEMENT_PORT;

    constructor(ISettlementPort port) {
        SETTLEMENT_PORT = port;
    }

    function createProxy(address settlementAddress) external returns (address proxy) {
        return createProxyWithSalt(settlementAddress, 0);
    }

    function createProxyWithSalt(address settlementAddress, bytes32 salt) public returns (address proxy) {
        proxy = computeProxyAddress(settlementAddress, salt);
        if (proxy.code.length != 0) return proxy;

        Create2.deploy(0, salt, _initCode(settlementAddress));
        emit ProxyCreated(settlementAddress, proxy, salt);
    }

    function computeProxyAddress(address settlementAddress, bytes32 salt) public view returns (address) {
        return Create2.computeAddress(salt, keccak256(_initCode(settlementAddress)));
    }

    function _initCode(address target) private view returns (bytes memory) {
        return bytes.concat(type(SettlementForwardingProxy).creationCode, abi.encode(SETTLEMENT_PORT, target));
    }
}
