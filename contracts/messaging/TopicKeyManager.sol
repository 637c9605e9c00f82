// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAntennaRegistry} from "../interfaces/IAntennaRegistry.sol";
import {PageLib} from "../libraries/PageLib.sol";
import {Grants} from "./keys/Grants.sol";

/// @title Antenna's key manager
/// @notice `ITopicKeyManager` says what each call promises. It has no owner, and asks the registry who may do what.
contract TopicKeyManager is Grants {
    uint256 private constant MAX_PREVIOUS_KEY_BYTES = 64;

    constructor(IAntennaRegistry antennaRegistry) Grants(antennaRegistry) {}

    function initializeKey(uint256 topicId, bytes32 commitment, bytes calldata encryptedKey) external {
        uint24 removalCount = REGISTRY.authorizeGrant(topicId, msg.sender);
        Keyring storage keyring = _keyrings[topicId];
        if (keyring.batchCount != 0 || keyring.records.length != 0) revert KeyAlreadySet();

        _commit(topicId, commitment);
        _grantOne(topicId, removalCount, msg.sender, encryptedKey);
    }

    function replaceKey(
        uint256 topicId,
        uint256 expectedVersion,
        bytes32 commitment,
        bytes calldata previousKey,
        address[] calldata users,
        bytes[] calldata encryptedKeys
    ) external {
        uint24 removalCount = _authorizeAt(topicId, expectedVersion);
        if (previousKey.length > MAX_PREVIOUS_KEY_BYTES) revert InvalidEncryptedKey();

        _raiseVersion(topicId);
        _commit(topicId, commitment).previousKey = previousKey;
        _grantMany(topicId, removalCount, users, encryptedKeys);
    }

    function grantKeys(
        uint256 topicId,
        uint256 expectedVersion,
        address[] calldata users,
        bytes[] calldata encryptedKeys
    ) external {
        _grantMany(topicId, _authorizeAt(topicId, expectedVersion), users, encryptedKeys);
    }

    function grantKeyAccess(uint256 topicId, address user, bytes calldata encryptedKey) external {
        _grantOne(topicId, REGISTRY.authorizeGrant(topicId, msg.sender), user, encryptedKey);
    }

    function batchGrantKeyAccess(uint256 topicId, address[] calldata users, bytes[] calldata encryptedKeys) external {
        _grantMany(topicId, REGISTRY.authorizeGrant(topicId, msg.sender), users, encryptedKeys);
    }

    function revokeKeyAccess(uint256 topicId, address user) external {
        _checkTopicAdmin(topicId);

        _erase(topicId, user);
        emit KeyAccessRevoked(topicId, user);
    }

    function rotateKey(uint256 topicId) external {
        _checkTopicAdmin(topicId);
        _raiseVersion(topicId);
    }

    function keyVersions(uint256 topicId) external view returns (uint256) {
        return _keyrings[topicId].version;
    }

    function getKeyState(
        uint256 topicId
    ) external view returns (uint256 version, uint256 recordCount, bool everGranted) {
        Keyring storage keyring = _keyrings[topicId];
        return (keyring.version, keyring.records.length, keyring.batchCount != 0);
    }

    function getKeyRecordsPage(
        uint256 topicId,
        uint256 offset,
        uint256 limit
    ) external view returns (KeyRecord[] memory page) {
        KeyRecord[] storage records = _keyrings[topicId].records;
        page = new KeyRecord[](PageLib.size(records.length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = records[offset + i];
    }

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
        )
    {
        KeyGrant memory grant = getKeyGrant(topicId, msg.sender);
        return (
            grant.encryptedKey,
            grant.granterPublicKey,
            grant.granter,
            grant.keyVersion,
            _keyrings[topicId].version
        );
    }

    function getKeyStatuses(
        uint256 topicId,
        address[] calldata users
    ) external view returns (KeyStatus[] memory statuses) {
        Keyring storage keyring = _keyrings[topicId];
        statuses = new KeyStatus[](users.length);
        for (uint256 i = 0; i < users.length; ++i) {
            address user = users[i];
            bool granted = hasKeyAccess(topicId, user);
            statuses[i] = KeyStatus({
                hasAccess: REGISTRY.canReadTopic(topicId, user) || REGISTRY.canWriteToTopic(topicId, user),
                granted: granted,
                keyVersion: granted ? keyring.batches[keyring.grants[user].batchId].version : 0,
                publicKey: getPublicKey(user)
            });
        }
    }

    function exportUserData(address user, uint256[] calldata topicIds) external view returns (bytes memory) {
        KeyGrant[] memory grants = new KeyGrant[](topicIds.length);
        for (uint256 i = 0; i < topicIds.length; ++i) grants[i] = getKeyGrant(topicIds[i], user);
        return abi.encode(getPublicKey(user), grants);
    }

    function registry() external view returns (address) {
        return address(REGISTRY);
    }

    function _raiseVersion(uint256 topicId) private {
        emit KeyRotated(topicId, ++_keyrings[topicId].version);
    }

    function _commit(uint256 topicId, bytes32 commitment) private returns (KeyRecord storage record) {
        Keyring storage keyring = _keyrings[topicId];
        record = keyring.records.push();
        (record.version, record.commitment) = (keyring.version, commitment);
        emit KeyCommitted(topicId, keyring.version, commitment);
    }

    function _authorizeAt(uint256 topicId, uint256 expectedVersion) private view returns (uint24 removalCount) {
        removalCount = REGISTRY.authorizeGrant(topicId, msg.sender);
        uint256 version = _keyrings[topicId].version;
        if (version != expectedVersion) revert KeyVersionChanged(version);
    }

    /// @dev Cheaper than `authorizeGrant`, for calls that hand nothing out.
    function _checkTopicAdmin(uint256 topicId) private view {
        if (REGISTRY.isTopicAdmin(topicId, msg.sender)) return;
        if (REGISTRY.getTopicOwner(topicId) == address(0)) revert TopicNotFound();
        revert NotAuthorized();
    }
}
