// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {IAntennaRegistry} from "../interfaces/IAntennaRegistry.sol";
import {ISchemaRegistry} from "../interfaces/ISchemaRegistry.sol";
import {BlobLib} from "../libraries/BlobLib.sol";
import {PageLib} from "../libraries/PageLib.sol";
import {TextLib} from "../libraries/TextLib.sol";
import {DefaultSchema} from "./DefaultSchema.sol";

/// @title Antenna's schema registry
/// @notice `ISchemaRegistry` says what each call promises.
contract SchemaRegistry is ISchemaRegistry {
    struct Schema {
        address creator;
        uint32 appId;
        uint32 versionCount;
        bool active;
        string name;
        string description;
        mapping(uint256 version => Version) versions;
    }

    struct Version {
        address blob;
        uint40 publishedAt;
    }

    struct Binding {
        uint40 schemaId;
        // Zero follows the latest.
        uint32 version;
    }

    /// @dev Just under the limit on a contract's code, which is how a body is kept.
    uint256 private constant MAX_BODY_BYTES = 24_000;

    IAntennaRegistry private immutable REGISTRY;

    uint40 private _schemaCount;
    mapping(uint256 schemaId => Schema) private _schemas;
    mapping(uint256 appId => uint40[]) private _schemaIds;
    mapping(uint256 appId => mapping(string name => bool)) private _nameTaken;
    mapping(uint256 topicId => Binding) private _bindings;

    constructor(IAntennaRegistry antennaRegistry) {
        REGISTRY = antennaRegistry;
        // This contract is the creator, so nobody can publish a version that changes what every chat message must hold.
        _publish(_create(0, address(this), DefaultSchema.NAME, DefaultSchema.DESCRIPTION), DefaultSchema.BODY);
    }

    function createAppSchema(
        uint256 applicationId,
        string calldata name,
        string calldata description,
        string calldata body
    ) external returns (uint256 schemaId) {
        if (!REGISTRY.isAppAdmin(applicationId, msg.sender)) {
            if (REGISTRY.getApplicationOwner(applicationId) == address(0)) revert InvalidApplicationId();
            revert NotAppAdmin();
        }
        TextLib.checkName(name);
        TextLib.checkLength(description, TextLib.MAX_DESCRIPTION);
        _checkBody(body);
        if (_nameTaken[applicationId][name]) revert AppNameTaken();

        schemaId = _create(uint32(applicationId), msg.sender, name, description);
        _nameTaken[applicationId][name] = true;
        _schemaIds[applicationId].push(uint40(schemaId));
        _publish(schemaId, body);
    }

    function publishSchemaVersion(uint256 schemaId, string calldata body) external returns (uint256) {
        _checkCreator(_activeSchema(schemaId));
        _checkBody(body);

        return _publish(schemaId, body);
    }

    function deactivateSchema(uint256 schemaId) external {
        Schema storage schema = _activeSchema(schemaId);
        if (msg.sender != Ownable(address(REGISTRY)).owner()) _checkCreator(schema);

        schema.active = false;
        emit SchemaDeactivated(schemaId);
    }

    function setTopicSchema(uint256 topicId, uint256 schemaId, uint256 version) external {
        _checkTopicAdmin(topicId);
        Schema storage schema = _activeSchema(schemaId);
        if (schemaId != DefaultSchema.ID && schema.appId != REGISTRY.getTopicApplicationId(topicId)) {
            revert SchemaOfOtherApp(schemaId, schema.appId);
        }
        if (version > schema.versionCount) revert InvalidVersion();

        _bindings[topicId] = Binding(uint40(schemaId), uint32(version));
        emit TopicSchemaSet(topicId, schemaId, version);
    }

    function clearTopicSchema(uint256 topicId) external {
        _checkTopicAdmin(topicId);

        delete _bindings[topicId];
        emit TopicSchemaCleared(topicId);
    }

    function schemaCount() external view returns (uint256) {
        return _schemaCount;
    }

    function getSchemaWithApp(
        uint256 schemaId
    )
        external
        view
        returns (
            uint256 id,
            string memory name,
            string memory description,
            address creator,
            uint64 createdAt,
            uint256 versionCount,
            bool active,
            uint256 applicationId
        )
    {
        (id, name, description, creator, createdAt, versionCount, active) = getSchema(schemaId);
        applicationId = _schemas[schemaId].appId;
    }

    function schemaApplicationId(uint256 schemaId) external view returns (uint256) {
        return _schemas[schemaId].appId;
    }

    function getTopicSchema(
        uint256 topicId
    ) external view returns (uint256 schemaId, uint256 version, string memory body) {
        Binding storage binding = _bindings[topicId];
        schemaId = binding.schemaId;
        version = binding.version == 0 ? _schemas[schemaId].versionCount : binding.version;
        if (schemaId != 0) body = getSchemaBody(schemaId, version);
    }

    function getApplicationSchemas(uint256 applicationId) external view returns (uint256[] memory) {
        return PageLib.page(_schemaIds[applicationId], 0, PageLib.ALL);
    }

    function getApplicationSchemasPage(
        uint256 appId,
        uint256 offset,
        uint256 limit
    ) external view returns (uint256[] memory) {
        return PageLib.page(_schemaIds[appId], offset, limit);
    }

    function getApplicationSchemaCount(uint256 applicationId) external view returns (uint256) {
        return _schemaIds[applicationId].length;
    }

    function registry() external view returns (address) {
        return address(REGISTRY);
    }

    function contractVersion() external pure returns (string memory) {
        return "1.0.0";
    }

    function getSchema(
        uint256 schemaId
    )
        public
        view
        returns (
            uint256 id,
            string memory name,
            string memory description,
            address creator,
            uint64 createdAt,
            uint256 versionCount,
            bool active
        )
    {
        Schema storage schema = _schemas[schemaId];
        (name, description, creator) = (schema.name, schema.description, schema.creator);
        (createdAt, versionCount, active) = (schema.versions[1].publishedAt, schema.versionCount, schema.active);
        id = versionCount == 0 ? 0 : schemaId;
    }

    function getSchemaBody(uint256 schemaId, uint256 version) public view returns (string memory body) {
        (body, ) = getSchemaVersion(schemaId, version);
    }

    function getSchemaVersion(
        uint256 schemaId,
        uint256 version
    ) public view returns (string memory body, uint64 publishedAt) {
        Version storage found = _existingSchema(schemaId).versions[version];
        if (found.blob == address(0)) revert InvalidVersion();
        return (BlobLib.read(found.blob), found.publishedAt);
    }

    function _create(
        uint32 appId,
        address creator,
        string memory name,
        string memory description
    ) private returns (uint256 schemaId) {
        schemaId = ++_schemaCount;
        Schema storage schema = _schemas[schemaId];
        (schema.creator, schema.appId, schema.active) = (creator, appId, true);
        (schema.name, schema.description) = (name, description);
        emit AppSchemaCreated(schemaId, appId, name, creator);
    }

    function _publish(uint256 schemaId, string memory body) private returns (uint256 version) {
        Schema storage schema = _schemas[schemaId];
        version = ++schema.versionCount;
        schema.versions[version] = Version(BlobLib.write(body), uint40(block.timestamp));
        emit SchemaVersionPublished(schemaId, version);
    }

    function _existingSchema(uint256 schemaId) private view returns (Schema storage schema) {
        schema = _schemas[schemaId];
        if (schema.versionCount == 0) revert SchemaNotFound();
    }

    function _activeSchema(uint256 schemaId) private view returns (Schema storage schema) {
        schema = _existingSchema(schemaId);
        if (!schema.active) revert SchemaNotActive();
    }

    /// @dev Topics follow a schema's latest version, so a creator who is no longer an admin must not decide it.
    function _checkCreator(Schema storage schema) private view {
        if (msg.sender != schema.creator) revert NotSchemaCreator();
        if (!REGISTRY.isAppAdmin(schema.appId, msg.sender)) revert NotAppAdmin();
    }

    function _checkTopicAdmin(uint256 topicId) private view {
        if (REGISTRY.isTopicAdmin(topicId, msg.sender)) return;
        if (REGISTRY.getTopicOwner(topicId) == address(0)) revert TopicNotFound();
        revert NotTopicAdmin();
    }

    function _checkBody(string calldata body) private pure {
        if (bytes(body).length == 0) revert EmptyBody();
        TextLib.checkLength(body, MAX_BODY_BYTES);
    }
}
