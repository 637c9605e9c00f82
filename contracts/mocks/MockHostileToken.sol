// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MockToken} from "./MockToken.sol";

/// @title A token with the quirks of real ones, each off until a test turns it on
contract MockHostileToken is MockToken(18) {
    enum Refusal {
        Revert,
        ReturnFalse,
        BurnGas,
        PretendSuccess
    }

    Refusal private _refusal;
    uint256 private _taxBps;
    mapping(address account => bool) private _blocked;
    address private _hookTarget;
    bytes private _hookData;

    event HookRan(bool succeeded, bytes result);

    error Refused();

    /// @notice Chooses what a transfer does when it is blocked or unfunded.
    function setRefusal(Refusal refusal) external {
        _refusal = refusal;
    }

    /// @notice Burns this share of every transfer on its way.
    function setTax(uint256 bps) external {
        _taxBps = bps;
    }

    function setBlocked(address account, bool blocked) external {
        _blocked[account] = blocked;
    }

    /// @notice Makes this call once, in the middle of the next transfer.
    function setHook(address target, bytes calldata data) external {
        (_hookTarget, _hookData) = (target, data);
    }

    function transfer(address to, uint256 amount) public override returns (bool) {
        if (!_allows(msg.sender, to, amount)) return _refuse();
        return super.transfer(to, amount) && _afterTransfer(to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) public override returns (bool) {
        if (!_allows(from, to, amount) || allowance(from, msg.sender) < amount) return _refuse();
        return super.transferFrom(from, to, amount) && _afterTransfer(to, amount);
    }

    function _afterTransfer(address to, uint256 amount) private returns (bool) {
        if (_taxBps != 0) _burn(to, (amount * _taxBps) / 10_000);

        address target = _hookTarget;
        if (target == address(0)) return true;
        delete _hookTarget;
        // solhint-disable-next-line avoid-low-level-calls
        (bool succeeded, bytes memory result) = target.call(_hookData);
        emit HookRan(succeeded, result);
        return true;
    }

    function _allows(address from, address to, uint256 amount) private view returns (bool) {
        return !_blocked[from] && !_blocked[to] && balanceOf(from) >= amount;
    }

    function _refuse() private view returns (bool) {
        if (_refusal == Refusal.Revert) revert Refused();
        if (_refusal == Refusal.BurnGas) {
            // solhint-disable-next-line no-inline-assembly
            assembly ("memory-safe") {
                invalid()
            }
        }
        return _refusal == Refusal.PretendSuccess;
    }
}
