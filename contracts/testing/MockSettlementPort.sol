// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {ISettlementPort} from "../interfaces/predeploys/ISettlementPort.sol";

/// @title A settlement port for unit tests
/// @notice It gives the answers that a test has set. Any other read goes to the contract at that address on this chain.
/// @dev It has no constructor, so its code can be put at the port's address with `hardhat_setCode` or `vm.etch`.
/// It has the real port's limits on size, but neither its limit on the number of reads nor its gas.
contract MockSettlementPort is ISettlementPort {
    struct Answer {
        bool isSet;
        bool reverts;
        bytes data;
    }

    uint256 private constant MAX_READ_BYTES = 16_384;
    uint256 private constant MAX_ANSWER_BYTES = 24_000;

    mapping(address target => mapping(bytes data => Answer)) private _answers;

    /// @notice The test set no answer for this read, and deployed nothing at `target`.
    error NoAnswerSet(address target, bytes data);

    /// @notice Makes a read return `result`.
    function setAnswer(address target, bytes calldata data, bytes calldata result) external {
        _answers[target][data] = Answer(true, false, result);
    }

    /// @notice Makes a read revert with `revertData`.
    function setRevert(address target, bytes calldata data, bytes calldata revertData) external {
        _answers[target][data] = Answer(true, true, revertData);
    }

    function l2Read(address target, bytes calldata data) external view returns (bytes memory) {
        return readSettlement(target, data);
    }

    function readSettlement(address target, bytes calldata data) public view returns (bytes memory result) {
        if (data.length > MAX_READ_BYTES) revert ReadTooLarge();
        Answer storage answer = _answers[target][data];
        if (!answer.isSet && target.code.length == 0) revert NoAnswerSet(target, data);

        bool succeeded;
        (succeeded, result) = answer.isSet ? (!answer.reverts, bytes(answer.data)) : target.staticcall(data);
        if (result.length > MAX_ANSWER_BYTES) revert AnswerTooLarge();
        if (!succeeded) LowLevelCall.bubbleRevert(result);
    }
}
