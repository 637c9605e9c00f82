// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ISettlementPort} from "../interfaces/predeploys/ISettlementPort.sol";

/// @title Stands in for a contract on the settlement chain, so that its getters are called as if it were here
/// @dev A call that would write there reverts. So does a payment, which nobody could get back. The two getters hide
/// any of the target's with the same names.
contract SettlementForwardingProxy {
    /// @notice The port that it reads through.
    ISettlementPort public immutable SETTLEMENT_PORT;
    /// @notice The contract on the settlement chain.
    address public immutable IMPL;

    constructor(ISettlementPort port, address target) {
        (SETTLEMENT_PORT, IMPL) = (port, target);
    }

    // solhint-disable-next-line payable-fallback
    fallback(bytes calldata data) external returns (bytes memory) {
        return SETTLEMENT_PORT.readSettlement(IMPL, data);
    }
}
