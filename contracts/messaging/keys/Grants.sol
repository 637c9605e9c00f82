// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {MAX_BATCH_SIZE} from "../../interfaces/Constants.sol";
import {IAntennaRegistry} from "../../interfaces/IAntennaRegistry.sol";
import {ITopicKeyManager} from "../../interfaces/ITopicKeyManager.sol";
import {PublicKeys} from "./PublicKeys.sol";

/// @title How the key manager stores grants
/// @dev The usual grant has 60 bytes and takes two slots, because what a call's grants share is in one `Batch`.
abstract contract Grants is ITopicKeyManager, PublicKeys {
    struct Grant {
        bytes32 head;
        bytes28 tail;
        uint8 length;
        // Zero where there is no grant.
        uint24 batchId;
        bytes overflow;
    }

    struct Batch {
        address granter;
        uint40 grantedAt;
        uint32 version;
        uint24 removalCount;
        uint32 granterKeySerial;
    }

    struct Keyring {
        uint32 version;
        uint24 batchCount;
        KeyRecord[] records;
        mapping(uint24 batchId => Batch) batches;
        mapping(address user => Grant) grants;
    }

    /// @dev An IV and 32 bytes of ciphertext.
    uint256 private constant MIN_GRANT_BYTES = 44;
    uint256 private constant PACKED_BYTES = 60;

    IAntennaRegistry internal immutable REGISTRY;

    mapping(uint256 topicId => Keyring) internal _keyrings;

    constructor(IAntennaRegistry antennaRegistry) {
        REGISTRY = antennaRegistry;
    }

    function hasKeyAccess(uint256 topicId, address user) public view returns (bool) {
        Keyring storage keyring = _keyrings[topicId];
        uint24 batchId = keyring.grants[user].batchId;
        return batchId != 0 && !REGISTRY.wasRemovedSince(topicId, user, keyring.batches[batchId].removalCount);
    }

    function getKeyGrant(uint256 topicId, address user) public view returns (KeyGrant memory found) {
        if (!hasKeyAccess(topicId, user)) return found;

        Grant storage grant = _keyrings[topicId].grants[user];
        Batch storage batch = _keyrings[topicId].batches[grant.batchId];
        return
            KeyGrant({
                encryptedKey: Bytes.slice(bytes.concat(grant.head, grant.tail, grant.overflow), 0, grant.length),
                granterPublicKey: _publicKeyAt(batch.granter, batch.granterKeySerial),
                granter: batch.granter,
                keyVersion: batch.version,
                grantedAt: batch.grantedAt
            });
    }

    /// @param removalCount From the registry's `authorizeGrant`.
    function _grantOne(uint256 topicId, uint24 removalCount, address user, bytes calldata encryptedKey) internal {
        _store(topicId, _openBatch(topicId, removalCount), user, encryptedKey);
    }

    /// @param removalCount From the registry's `authorizeGrant`.
    function _grantMany(
        uint256 topicId,
        uint24 removalCount,
        address[] calldata users,
        bytes[] calldata encryptedKeys
    ) internal {
        if (users.length != encryptedKeys.length) revert ArrayLengthMismatch();
        if (users.length > MAX_BATCH_SIZE) revert BatchSizeTooLarge();
        if (users.length == 0) return;

        uint24 batchId = _openBatch(topicId, removalCount);
        for (uint256 i = 0; i < users.length; ++i) _store(topicId, batchId, users[i], encryptedKeys[i]);
    }

    function _erase(uint256 topicId, address user) internal {
        Grant storage grant = _keyrings[topicId].grants[user];
        if (grant.length > PACKED_BYTES) delete grant.overflow;
        (grant.head, grant.tail, grant.length, grant.batchId) = (0, 0, 0, 0);
    }

    function _openBatch(uint256 topicId, uint24 removalCount) private returns (uint24 batchId) {
        uint32 serial = _currentSerial(msg.sender);
        Keyring storage keyring = _keyrings[topicId];
        uint32 version = keyring.version;
        batchId = ++keyring.batchCount;

        Batch storage batch = keyring.batches[batchId];
        (batch.granter, batch.grantedAt) = (msg.sender, uint40(block.timestamp));
        (batch.version, batch.removalCount) = (version, removalCount);
        if (serial != 0) batch.granterKeySerial = serial;
    }

    function _store(uint256 topicId, uint24 batchId, address user, bytes calldata encryptedKey) private {
        _currentSerial(user);
        uint256 length = encryptedKey.length;
        if (length < MIN_GRANT_BYTES || length > type(uint8).max) revert InvalidEncryptedKey();

        Keyring storage keyring = _keyrings[topicId];
        Grant storage grant = keyring.grants[user];
        (bytes32 head, bytes28 tail) = (bytes32(encryptedKey), bytes28(encryptedKey[32:]));
        grant.head = head;
        (grant.tail, grant.length, grant.batchId) = (tail, uint8(length), batchId);
        if (length > PACKED_BYTES) grant.overflow = encryptedKey[PACKED_BYTES:];
        emit KeyAccessGranted(topicId, user, msg.sender, keyring.version);
    }
}
