// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

/// @title Makes several calls in one
/// @dev Targets see this contract as `msg.sender`, and anyone can drive it: never give it funds or an allowance.
contract Multicall {
    struct Call {
        address target;
        bytes callData;
    }

    struct Result {
        bool success;
        bytes returnData;
    }

    /// @notice Makes the calls in order, and reverts as the first one that fails does.
    function aggregate(Call[] calldata calls) external returns (uint256 blockNumber, bytes[] memory returnData) {
        returnData = new bytes[](calls.length);
        for (uint256 i = 0; i < calls.length; ++i) returnData[i] = _call(calls[i], true).returnData;
        blockNumber = block.number;
    }

    /// @notice `aggregate`, but unless `requireSuccess`, a call that fails is reported and the rest go on.
    function tryAggregate(
        bool requireSuccess,
        Call[] calldata calls
    ) external returns (uint256 blockNumber, Result[] memory returnData) {
        returnData = new Result[](calls.length);
        for (uint256 i = 0; i < calls.length; ++i) returnData[i] = _call(calls[i], requireSuccess);
        blockNumber = block.number;
    }

    function _call(Call calldata request, bool requireSuccess) private returns (Result memory result) {
        // solhint-disable-next-line avoid-low-level-calls
        (result.success, result.returnData) = request.target.call(request.callData);
        if (requireSuccess && !result.success) LowLevelCall.bubbleRevert(result.returnData);
    }
}
