// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IPublicKeys} from "../../interfaces/IPublicKeys.sol";

/// @title The key manager's public keys, present and past
abstract contract PublicKeys is IPublicKeys {
    struct PublicKey {
        bytes32 x;
        // Zero for a wallet with no key.
        bytes1 prefix;
        // How many keys the wallet had before this one. A grant names its granter's key by it.
        uint32 serial;
    }

    uint256 private constant COMPRESSED_BYTES = 33;

    mapping(address user => PublicKey) private _current;
    mapping(address user => mapping(uint32 serial => PublicKey)) private _retired;

    function registerPublicKey(bytes calldata publicKey) external {
        if (publicKey.length != COMPRESSED_BYTES) revert InvalidPublicKey();
        (bytes1 prefix, bytes32 x) = (publicKey[0], bytes32(publicKey[1:]));
        if ((prefix != 0x02 && prefix != 0x03) || !_isOnCurve(x)) revert InvalidPublicKey();

        PublicKey storage key = _current[msg.sender];
        if (key.prefix == 0) {
            emit PublicKeyRegistered(msg.sender, publicKey);
        } else {
            _retired[msg.sender][key.serial] = key;
            ++key.serial;
            emit PublicKeyUpdated(msg.sender, publicKey);
        }
        (key.x, key.prefix) = (x, prefix);
    }

    function hasPublicKey(address user) external view returns (bool) {
        return _current[user].prefix != 0;
    }

    function publicKeys(address user) external view returns (bytes memory) {
        return getPublicKey(user);
    }

    function getPublicKey(address user) public view returns (bytes memory) {
        return _encode(_current[user]);
    }

    /// @dev Reverts if `user` has no key.
    function _currentSerial(address user) internal view returns (uint32) {
        PublicKey storage key = _current[user];
        if (key.prefix == 0) revert PublicKeyNotRegistered(user);
        return key.serial;
    }

    function _publicKeyAt(address user, uint32 serial) internal view returns (bytes memory) {
        return _encode(_current[user].serial == serial ? _current[user] : _retired[user][serial]);
    }

    function _encode(PublicKey storage key) private view returns (bytes memory) {
        return key.prefix == 0 ? bytes("") : bytes.concat(key.prefix, key.x);
    }

    /// @dev `ecrecover` must find the point whose x is the signature's r, and fails if there is none. It also refuses
    /// the valid points with an x above the group order, which one key in 2^128 has.
    function _isOnCurve(bytes32 x) private pure returns (bool) {
        return ecrecover(0, 27, x, bytes32(uint256(1))) != address(0);
    }
}
