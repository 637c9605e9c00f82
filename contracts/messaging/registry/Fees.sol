// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {NATIVE_COIN} from "../../interfaces/Constants.sol";
import {IFees} from "../../interfaces/registry/IFees.sol";
import {FeeLib} from "../../libraries/FeeLib.sol";
import {TransferLib} from "../../libraries/TransferLib.sol";
import {Permissions} from "./Permissions.sol";

/// @title The registry's prices, and how it collects them
abstract contract Fees is IFees, Permissions {
    /// @notice The treasury's share of a fee.
    uint256 public constant PLATFORM_FEE_BPS = FeeLib.PLATFORM_BPS;
    /// @notice The same, under the name that Clawntenna's client reads.
    uint256 public constant PLATFORM_FEE_BPS_V7 = FeeLib.PLATFORM_BPS;
    /// @notice The application owner's share of a fee.
    uint256 public constant APP_OWNER_FEE_BPS = FeeLib.APP_OWNER_BPS;
    /// @notice The whole of a fee.
    uint256 public constant BPS_DENOMINATOR = FeeLib.BPS;

    function setTopicCreationFee(uint256 appId, address feeTokenAddr, uint256 feeAmount) external {
        AppState storage app = _appAs(appId, ADMIN_ROLES);
        (app.topicFeeToken, app.topicFee) = (feeTokenAddr, _checkedFee(feeTokenAddr, feeAmount));
        emit TopicCreationFeeUpdated(appId, feeTokenAddr, feeAmount);
    }

    function setTopicMessageFee(uint256 topicId, address feeTokenAddr, uint256 feeAmount) external {
        TopicState storage topic = _topicAdministeredBy(topicId, msg.sender);
        (topic.feeToken, topic.fee) = (feeTokenAddr, _checkedFee(feeTokenAddr, feeAmount));
        emit TopicMessageFeeUpdated(topicId, feeTokenAddr, feeAmount);
    }

    function getTopicMessageFee(uint256 topicId) external view returns (address token, uint256 amount) {
        TopicState storage topic = _topics[topicId];
        return (topic.feeToken, topic.fee);
    }

    /// @dev Takes `fee` from the caller and pays each share on.
    function _collect(address token, uint96 fee, address recipient, address appOwner) internal nonReentrant {
        (uint256 toRecipient, uint256 toAppOwner, uint256 toPlatform) = FeeLib.split(fee);
        emit FeeCollected(token, fee, recipient, toRecipient, appOwner, toAppOwner, toPlatform);

        if (recipient == appOwner) (toRecipient, toAppOwner) = (toRecipient + toAppOwner, 0);
        _forward(token, recipient, toRecipient);
        _forward(token, appOwner, toAppOwner);
        _forward(token, _treasury, toPlatform);
    }

    /// @dev Moves the caller's tokens to a contract of ours. Call it under the reentrancy guard, or a nested transfer
    /// would be counted twice.
    /// @return received Less than `amount` if the token takes a cut.
    function _pull(address token, address to, uint256 amount) internal returns (uint256 received) {
        uint256 balanceBefore = _balanceOf(token, to);
        if (!TransferLib.tryTransferFrom(token, msg.sender, to, amount, gasleft())) {
            if (_balanceOf(token, msg.sender) < amount) revert InsufficientBalance();
            if (IERC20(token).allowance(msg.sender, address(this)) < amount) revert InsufficientAllowance();
            revert TokenTransferFailed(token);
        }

        uint256 balanceAfter = _balanceOf(token, to);
        if (balanceAfter <= balanceBefore) revert TokenTransferFailed(token);
        received = balanceAfter - balanceBefore;
        if (received > amount) received = amount;
    }

    /// @dev The part of the value sent that the fee leaves over, which goes back to the caller.
    function _excessValue(address token, uint256 fee) internal view returns (uint256) {
        if (token != NATIVE_COIN) return msg.value;
        if (msg.value < fee) revert InsufficientNativePayment();
        return msg.value - fee;
    }

    /// @dev Tokens go straight from the caller to the payee. Only a share that cannot be delivered stops here.
    function _forward(address token, address payee, uint256 amount) private {
        if (token == NATIVE_COIN || amount == 0) return _payOrCredit(token, payee, amount);
        if (TransferLib.tryTransferFrom(token, msg.sender, payee, amount, TransferLib.TOKEN_GAS)) return;
        _credit(token, payee, _pull(token, address(this), amount));
    }

    function _balanceOf(address token, address account) private view returns (uint256) {
        return IERC20(token).balanceOf(account);
    }

    function _checkedFee(address token, uint256 amount) private view returns (uint96) {
        if (amount > type(uint96).max) revert FeeTooLarge(amount, type(uint96).max);
        if (token != NATIVE_COIN && token.code.length == 0) revert NotAContract(token);
        return uint96(amount);
    }
}
