// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {NATIVE_COIN} from "../interfaces/Constants.sol";

/// @title Reads what a token says of itself, whatever it answers
library MetadataLib {
    /// @dev A caller who leaves a getter less than this has too little left to finish a deposit.
    uint256 private constant GETTER_GAS = 100_000;
    uint256 private constant MAX_TEXT_BYTES = 32;

    /// @return The ABI encoding of a name, a symbol and the decimals.
    function describe(address token) internal view returns (bytes memory) {
        if (token == NATIVE_COIN) return abi.encode("Native coin", "COIN", 18);
        bytes memory answer = _ask(token, IERC20Metadata.decimals.selector);
        uint256 decimals = answer.length == 32 ? uint256(bytes32(answer)) : 18;
        return
            abi.encode(
                _toText(_ask(token, IERC20Metadata.name.selector)),
                _toText(_ask(token, IERC20Metadata.symbol.selector)),
                decimals > type(uint8).max ? 18 : decimals
            );
    }

    function _ask(address token, bytes4 getter) private view returns (bytes memory) {
        (bool answered, bytes memory answer) = token.staticcall{gas: GETTER_GAS}(abi.encodePacked(getter));
        return answered ? answer : bytes("");
    }

    /// @dev The text of a `string` starts at its third word. Some old tokens answer with a `bytes32`.
    function _toText(bytes memory answer) private pure returns (bytes memory) {
        bytes memory padded = answer.length == 32 ? answer : Bytes.slice(answer, 64, 64 + MAX_TEXT_BYTES);
        return Bytes.slice(padded, 0, Bytes.indexOf(padded, 0));
    }
}
