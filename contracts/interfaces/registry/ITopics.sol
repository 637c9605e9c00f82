// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Topics: the channels of an application
/// @dev Ids are global and count from 1. A getter answers an unknown id with zeroes. A topic never changes owner.
interface ITopics {
    struct Topic {
        uint256 id;
        uint256 applicationId;
        string name;
        string description;
        address owner;
        address creator;
        uint64 createdAt;
        uint64 lastMessageAt;
        uint256 messageCount;
        uint8 accessLevel;
        bool active;
    }

    event TopicCreated(
        uint256 indexed topicId,
        uint256 indexed applicationId,
        string name,
        address indexed creator,
        uint8 accessLevel
    );

    /// @notice The access level must be 0 (public), 1 (limited) or 2 (private).
    error InvalidAccessLevel();

    /// @notice Creates a topic that the caller owns, and pays the application's creation fee, whatever it is.
    /// @dev For admins and topic managers, or anyone if the application allows it. Excess value is returned.
    /// @param name Unique within the application and case-sensitive, 1 to 64 bytes.
    /// @param description At most 1,024 bytes.
    function createTopic(
        uint256 appId,
        string calldata name,
        string calldata description,
        uint8 accessLevel
    ) external payable returns (uint256);

    /// @notice `createTopic`, but reverts with `TermsChanged` rather than pay in another token or more than `maxFee`.
    function createTopicWithTerms(
        uint256 appId,
        string calldata name,
        string calldata description,
        uint8 accessLevel,
        address token,
        uint256 maxFee
    ) external payable returns (uint256);

    /// @notice How many topics exist, which is also the highest id.
    function topicCount() external view returns (uint256);

    /// @notice Describes a topic. `active` is true for every one that exists.
    function getTopic(uint256 topicId) external view returns (Topic memory);

    /// @notice `getTopic` as separate values.
    function topics(
        uint256 topicId
    )
        external
        view
        returns (
            uint256 id,
            uint256 applicationId,
            string memory name,
            string memory description,
            address owner,
            address creator,
            uint64 createdAt,
            uint64 lastMessageAt,
            uint256 messageCount,
            uint8 accessLevel,
            bool active
        );

    /// @notice The id of the application's topic with this name, or 0.
    function getTopicIdByName(uint256 appId, string calldata name) external view returns (uint256);

    /// @notice Who owns the topic.
    function getTopicOwner(uint256 topicId) external view returns (address);

    /// @notice The application that the topic is in.
    function getTopicApplicationId(uint256 topicId) external view returns (uint256);

    /// @notice The ids of an application's topics, oldest first.
    function getApplicationTopics(uint256 appId) external view returns (uint256[] memory);

    /// @notice Up to `limit` of those ids, from `offset` on.
    function getApplicationTopicsPage(
        uint256 appId,
        uint256 offset,
        uint256 limit
    ) external view returns (uint256[] memory);
}
