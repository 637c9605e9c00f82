// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IPublicKeys} from "./IPublicKeys.sol";

/// @title Topic keys: their history, and a copy encrypted for each holder
/// @dev Every write is for the topic's admins. Versions count from 0. The contract cannot see inside a grant: a client
/// checks the key that it finds there against the topic's commitment.
interface ITopicKeyManager is IPublicKeys {
    /// @param granterPublicKey The granter's key as it was at `grantedAt`.
    struct KeyGrant {
        bytes encryptedKey;
        bytes granterPublicKey;
        address granter;
        uint256 keyVersion;
        uint64 grantedAt;
    }

    /// @param version The first version at which this key was in use.
    /// @param commitment Lets a holder check that it was given this key.
    /// @param previousKey The key before it, encrypted under this one.
    struct KeyRecord {
        uint256 version;
        bytes32 commitment;
        bytes previousKey;
    }

    /// @param hasAccess Whether the registry lets the user read or write the topic.
    /// @param keyVersion The version of the user's grant, if `granted`.
    struct KeyStatus {
        bool hasAccess;
        bool granted;
        uint256 keyVersion;
        bytes publicKey;
    }

    event KeyAccessGranted(uint256 indexed topicId, address indexed user, address indexed granter, uint256 version);
    event KeyAccessRevoked(uint256 indexed topicId, address indexed user);
    event KeyRotated(uint256 indexed topicId, uint256 newVersion);
    event KeyCommitted(uint256 indexed topicId, uint256 version, bytes32 commitment);

    /// @notice No topic has this id.
    error TopicNotFound();
    /// @notice The caller is not one of the topic's admins.
    error NotAuthorized();
    /// @notice A grant has 44 to 255 bytes, and a previous key at most 64.
    error InvalidEncryptedKey();
    /// @notice Give one encrypted key per user.
    error ArrayLengthMismatch();
    /// @notice One call grants to at most 50 users.
    error BatchSizeTooLarge();
    /// @notice The topic has a key already.
    error KeyAlreadySet();
    /// @notice The key was rotated after the caller read it.
    error KeyVersionChanged(uint256 currentVersion);

    /// @notice Commits to the topic's first key and grants it to the caller.
    function initializeKey(uint256 topicId, bytes32 commitment, bytes calldata encryptedKey) external;

    /// @notice Moves the topic to a new key at the next version, and grants it to up to 50 users.
    function replaceKey(
        uint256 topicId,
        uint256 expectedVersion,
        bytes32 commitment,
        bytes calldata previousKey,
        address[] calldata users,
        bytes[] calldata encryptedKeys
    ) external;

    /// @notice Grants the key to up to 50 users, unless its version is no longer `expectedVersion`.
    function grantKeys(
        uint256 topicId,
        uint256 expectedVersion,
        address[] calldata users,
        bytes[] calldata encryptedKeys
    ) external;

    /// @notice Grants the key at whatever version is current, replacing any earlier grant. Needs no membership.
    function grantKeyAccess(uint256 topicId, address user, bytes calldata encryptedKey) external;

    /// @notice `grantKeyAccess` for up to 50 users.
    function batchGrantKeyAccess(uint256 topicId, address[] calldata users, bytes[] calldata encryptedKeys) external;

    /// @notice Deletes a grant, if there is one. Its holder still knows the key: follow with `replaceKey`.
    function revokeKeyAccess(uint256 topicId, address user) external;

    /// @notice Raises the version and changes no key. Clawntenna's client calls it; use `replaceKey`.
    function rotateKey(uint256 topicId) external;

    /// @notice The topic's current version.
    function keyVersions(uint256 topicId) external view returns (uint256);

    /// @notice The current version, how many keys are on record, and whether a grant was ever made.
    function getKeyState(
        uint256 topicId
    ) external view returns (uint256 version, uint256 recordCount, bool everGranted);

    /// @notice Up to `limit` of the topic's key records from `offset` on, oldest first.
    function getKeyRecordsPage(
        uint256 topicId,
        uint256 offset,
        uint256 limit
    ) external view returns (KeyRecord[] memory);

    /// @notice Whether `user` has a grant of any version that neither a revocation nor a removal has ended.
    function hasKeyAccess(uint256 topicId, address user) external view returns (bool);

    /// @notice That grant, or zeroes.
    function getKeyGrant(uint256 topicId, address user) external view returns (KeyGrant memory);

    /// @notice The caller's grant, or zeroes, and the topic's current version.
    function getMyKey(
        uint256 topicId
    )
        external
        view
        returns (
            bytes memory encryptedKey,
            bytes memory granterPublicKey,
            address granter,
            uint256 keyVersion,
            uint256 currentVersion
        );

    /// @notice For each user, what it takes to decide whether to grant it the key.
    function getKeyStatuses(uint256 topicId, address[] calldata users) external view returns (KeyStatus[] memory);

    /// @notice ABI-encodes `(bytes publicKey, KeyGrant[] grants)`, with one grant per topic id.
    function exportUserData(address user, uint256[] calldata topicIds) external view returns (bytes memory);

    /// @notice The registry whose topics these are.
    function registry() external view returns (address);
}
