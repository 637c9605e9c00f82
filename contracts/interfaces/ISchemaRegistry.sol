// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ITextErrors} from "./ITextErrors.sol";

/// @title Versioned descriptions of what a topic's messages hold
/// @dev Bodies are stored, not parsed: clients validate. Ids and versions count from 1. Schema 1 is the default message
/// schema, belongs to no application and has one version for ever.
interface ISchemaRegistry is ITextErrors {
    event AppSchemaCreated(
        uint256 indexed schemaId,
        uint256 indexed applicationId,
        string name,
        address indexed creator
    );
    event SchemaVersionPublished(uint256 indexed schemaId, uint256 version);
    event SchemaDeactivated(uint256 indexed schemaId);
    event TopicSchemaSet(uint256 indexed topicId, uint256 indexed schemaId, uint256 version);
    event TopicSchemaCleared(uint256 indexed topicId);
    /// @dev In Clawntenna's ABI, and never logged here: a schema stays in the application that it was created in.
    event SchemaAssignedToApp(uint256 indexed schemaId, uint256 indexed applicationId);

    /// @notice No application has this id.
    error InvalidApplicationId();
    /// @notice No topic has this id.
    error TopicNotFound();
    /// @notice No schema has this id.
    error SchemaNotFound();
    /// @notice The schema has no such version.
    error InvalidVersion();
    /// @notice The application has a schema of this name.
    error AppNameTaken();
    /// @notice A schema needs a body.
    error EmptyBody();
    /// @notice The schema has been deactivated.
    error SchemaNotActive();
    /// @notice The schema belongs to `applicationId`, and the topic does not.
    error SchemaOfOtherApp(uint256 schemaId, uint256 applicationId);
    /// @notice The caller is not one of the application's admins.
    error NotAppAdmin();
    /// @notice The caller is not one of the topic's admins.
    error NotTopicAdmin();
    /// @notice The caller did not create the schema.
    error NotSchemaCreator();

    /// @notice Creates a schema with its first version. For the application's admins.
    /// @param name Unique within the application, 1 to 64 bytes.
    /// @param description At most 1,024 bytes.
    /// @param body 1 to 24,000 bytes.
    function createAppSchema(
        uint256 applicationId,
        string calldata name,
        string calldata description,
        string calldata body
    ) external returns (uint256);

    /// @notice Adds a version and returns its number. For the schema's creator, while it is an application admin.
    function publishSchemaVersion(uint256 schemaId, string calldata body) external returns (uint256);

    /// @notice Ends new versions and new bindings for good. For the registry's owner, and for the schema's creator
    /// while it is an application admin.
    function deactivateSchema(uint256 schemaId) external;

    /// @notice Binds a topic to the default schema or one of its own application. For the topic's admins.
    /// @param version 0 follows the latest.
    function setTopicSchema(uint256 topicId, uint256 schemaId, uint256 version) external;

    /// @notice Unbinds a topic. For the topic's admins.
    function clearTopicSchema(uint256 topicId) external;

    /// @notice How many schemas exist, which is also the highest id.
    function schemaCount() external view returns (uint256);

    /// @notice Describes a schema, with zeroes for an unknown id.
    function getSchema(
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
            bool active
        );

    /// @notice `getSchema`, and the schema's application.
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
        );

    /// @notice The application that a schema belongs to.
    function schemaApplicationId(uint256 schemaId) external view returns (uint256);

    /// @notice The body of one version.
    function getSchemaBody(uint256 schemaId, uint256 version) external view returns (string memory);

    /// @notice The body of one version, and when it was published.
    function getSchemaVersion(
        uint256 schemaId,
        uint256 version
    ) external view returns (string memory body, uint64 publishedAt);

    /// @notice The schema and version that apply to a topic now, or zeroes.
    function getTopicSchema(
        uint256 topicId
    ) external view returns (uint256 schemaId, uint256 version, string memory body);

    /// @notice The ids of an application's schemas, oldest first.
    function getApplicationSchemas(uint256 applicationId) external view returns (uint256[] memory);

    /// @notice Up to `limit` of those ids, from `offset` on.
    function getApplicationSchemasPage(
        uint256 appId,
        uint256 offset,
        uint256 limit
    ) external view returns (uint256[] memory);

    /// @notice How many schemas an application has.
    function getApplicationSchemaCount(uint256 applicationId) external view returns (uint256);

    /// @notice The registry whose applications and topics these are.
    function registry() external view returns (address);

    /// @notice This contract's version.
    function contractVersion() external pure returns (string memory);
}
