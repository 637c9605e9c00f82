// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {ISettlementPort, SETTLEMENT_PORT_ADDRESS} from "../interfaces/predeploys/ISettlementPort.sol";

/// @title An appchain's contract that reads the settlement chain, and a contract there for it to read
contract MockSettlementUser {
    ISettlementPort private constant PORT = ISettlementPort(SETTLEMENT_PORT_ADDRESS);

    address public token;
    uint256 public kept;

    event Caught(bytes reason);

    error Refused(uint256 code);

    function setToken(address newToken) external {
        token = newToken;
    }

    /// @notice Asks `directory` for a token, and then that token for a balance.
    function keepBalance(address directory, address account) external returns (uint256) {
        address found = abi.decode(PORT.l2Read(directory, abi.encodeCall(this.token, ())), (address));
        return kept = abi.decode(PORT.readSettlement(found, abi.encodeCall(IERC20.balanceOf, (account))), (uint256));
    }

    function tryRead(address target, bytes calldata data) external {
        try PORT.l2Read(target, data) returns (bytes memory result) {
            kept = abi.decode(result, (uint256));
        } catch (bytes memory reason) {
            emit Caught(reason);
        }
    }

    function zeroes(uint256 length) external pure returns (bytes memory) {
        return new bytes(length);
    }

    function refuse(uint256 code) external pure {
        revert Refused(code);
    }
}
