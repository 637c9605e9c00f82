// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Fees for creating topics and sending messages
/// @notice 5% goes to the treasury and 5% to the application's owner, both rounded down, and the rest to the recipient.
/// @dev The token is the zero address for the native coin. An ERC-20 fee is approved to the registry.
interface IFees {
    event TopicCreationFeeUpdated(uint256 indexed applicationId, address token, uint256 amount);
    event TopicMessageFeeUpdated(uint256 indexed topicId, address token, uint256 amount);
    event FeeCollected(
        address indexed token,
        uint256 totalAmount,
        address indexed recipient,
        uint256 recipientAmount,
        address indexed appOwner,
        uint256 appOwnerAmount,
        uint256 platformAmount
    );

    /// @notice A fee has at most 96 bits.
    error FeeTooLarge(uint256 amount, uint256 limit);
    /// @notice The terms that apply now, which are not the ones that the caller agreed to.
    error TermsChanged(address token, uint256 fee, uint64 escrowTimeout);
    /// @notice The value sent is below the fee.
    error InsufficientNativePayment();
    /// @notice The caller holds less of the token than the fee.
    error InsufficientBalance();
    /// @notice The caller has approved less of the token to the registry than the fee.
    error InsufficientAllowance();

    /// @notice Prices a new topic, for everyone. The recipient is the application's owner. For its admins.
    function setTopicCreationFee(uint256 appId, address feeTokenAddr, uint256 feeAmount) external;

    /// @notice Prices a message, for all but the topic's admins. The recipient is the topic's owner. For its admins.
    function setTopicMessageFee(uint256 topicId, address feeTokenAddr, uint256 feeAmount) external;

    /// @notice The price of a message, before exemptions.
    function getTopicMessageFee(uint256 topicId) external view returns (address token, uint256 amount);
}
