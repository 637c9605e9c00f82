// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title The ECDH public key of each wallet
interface IPublicKeys {
    event PublicKeyRegistered(address indexed user, bytes publicKey);
    event PublicKeyUpdated(address indexed user, bytes publicKey);

    /// @notice A key must be a point on secp256k1, compressed to 33 bytes.
    error InvalidPublicKey();
    /// @notice Both sides of a grant need a public key, and this one has none.
    error PublicKeyNotRegistered(address user);

    /// @notice Sets or replaces the caller's key. Grants that it made stay readable; grants to it need making again.
    function registerPublicKey(bytes calldata publicKey) external;

    /// @notice Whether `user` has registered a key.
    function hasPublicKey(address user) external view returns (bool);

    /// @notice The key of `user`, or no bytes.
    function getPublicKey(address user) external view returns (bytes memory);

    /// @notice The same as `getPublicKey`.
    function publicKeys(address user) external view returns (bytes memory);
}
