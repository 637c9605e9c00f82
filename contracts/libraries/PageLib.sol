// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Paging through lists
library PageLib {
    /// @dev As a limit, asks for the whole list.
    uint256 internal constant ALL = type(uint256).max;

    /// @dev How many items a page has. Past the end of the list it has none.
    function size(uint256 total, uint256 offset, uint256 limit) internal pure returns (uint256) {
        if (offset >= total) return 0;
        uint256 remaining = total - offset;
        return remaining < limit ? remaining : limit;
    }

    function page(uint40[] storage ids, uint256 offset, uint256 limit) internal view returns (uint256[] memory items) {
        items = new uint256[](size(ids.length, offset, limit));
        for (uint256 i = 0; i < items.length; ++i) items[i] = ids[offset + i];
    }
}
