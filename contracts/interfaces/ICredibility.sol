// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title How reliably a wallet answers paid messages
/// @dev A deposit counts for or against its recipient once it is settled. Earnings are the recipient's 90%.
interface ICredibility {
    struct RecipientStats {
        uint64 depositsReceived;
        uint64 depositsReleased;
        uint64 depositsRefunded;
        uint64 depositsExpired;
    }

    struct TokenTotals {
        address token;
        uint256 earned;
        uint256 refunded;
    }

    event RecipientStatsUpdated(address indexed wallet, uint64 received, uint64 released, uint64 refunded);

    /// @notice Lifetime counts. An expiry is seen only when the sender reclaims, so the last two are equal.
    function getRecipientStats(address wallet) external view returns (RecipientStats memory);

    /// @notice Released deposits as a share of the settled ones, in basis points; 0 with none settled.
    function getResponseRate(address wallet) external view returns (uint256);

    /// @notice The rate, the counts, `amountEarned` and `amountRefunded` in one call.
    function getCredibility(
        address wallet
    )
        external
        view
        returns (
            uint256 responseRate,
            uint64 depositsReceived,
            uint64 depositsReleased,
            uint64 depositsRefunded,
            uint256 totalEarned,
            uint256 totalRefunded
        );

    /// @notice Earnings in the base units of all tokens added together. `getTokenTotals` keeps them apart.
    function amountEarned(address wallet) external view returns (uint256);

    /// @notice Refunds in the base units of all tokens added together. `getTokenTotals` keeps them apart.
    function amountRefunded(address wallet) external view returns (uint256);

    /// @notice What `wallet` earned, and lost to refunds, in one token.
    function getTokenTotals(address wallet, address token) external view returns (TokenTotals memory);

    /// @notice The same for up to `limit` of the tokens in which its deposits were settled, from `offset` on.
    function getTokenTotalsPage(
        address wallet,
        uint256 offset,
        uint256 limit
    ) external view returns (TokenTotals[] memory);
}
