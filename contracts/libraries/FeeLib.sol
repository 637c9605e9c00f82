// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title The 90/5/5 split
library FeeLib {
    uint256 internal constant BPS = 10_000;
    uint256 internal constant APP_OWNER_BPS = 500;
    uint256 internal constant PLATFORM_BPS = 500;

    /// @dev The recipient gets the rounding dust, so the shares always sum to the fee.
    function split(uint96 fee) internal pure returns (uint256 toRecipient, uint256 toAppOwner, uint256 toPlatform) {
        // A 96-bit fee cannot overflow the products, and the two cuts are a tenth of it at most.
        unchecked {
            toAppOwner = (fee * APP_OWNER_BPS) / BPS;
            toPlatform = (fee * PLATFORM_BPS) / BPS;
            toRecipient = fee - toAppOwner - toPlatform;
        }
    }
}
