// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {ERC721Holder} from "@openzeppelin/contracts/token/ERC721/utils/ERC721Holder.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";

/// @title A smart wallet that anyone can drive, and that takes the coin as well or as badly as a test wants
contract MockWallet is IERC1271, ERC721Holder {
    enum OnPayment {
        Accept,
        Reject,
        BurnGas,
        CallHook
    }

    address private immutable SIGNER = msg.sender;

    OnPayment private _onPayment;
    address private _hookTarget;
    bytes private _hookData;

    event HookRan(bool succeeded, bytes result);

    error Rejected();

    // solhint-disable-next-line no-complex-fallback
    receive() external payable {
        if (_onPayment == OnPayment.Reject) revert Rejected();
        if (_onPayment == OnPayment.CallHook) {
            // solhint-disable-next-line avoid-low-level-calls
            (bool succeeded, bytes memory result) = _hookTarget.call(_hookData);
            emit HookRan(succeeded, result);
        }
        if (_onPayment == OnPayment.BurnGas) {
            // solhint-disable-next-line no-inline-assembly
            assembly ("memory-safe") {
                invalid()
            }
        }
    }

    function setOnPayment(OnPayment behaviour) external {
        _onPayment = behaviour;
    }

    /// @notice Makes this call whenever it is paid.
    function setHook(address target, bytes calldata data) external {
        (_onPayment, _hookTarget, _hookData) = (OnPayment.CallHook, target, data);
    }

    function execute(address target, bytes calldata data) external payable {
        Address.functionCallWithValue(target, data, msg.value);
    }

    /// @notice Accepts what its deployer signed.
    function isValidSignature(bytes32 digest, bytes calldata signature) external view returns (bytes4) {
        return ECDSA.recover(digest, signature) == SIGNER ? IERC1271.isValidSignature.selector : bytes4(0);
    }
}
