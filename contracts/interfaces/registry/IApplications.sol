// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Applications: namespaces with their own topics, members and rules
/// @dev Ids count from 1. A getter answers an unknown id with zeroes.
interface IApplications {
    struct Application {
        uint256 id;
        string name;
        string description;
        string frontendUrl;
        address owner;
        uint64 createdAt;
        uint32 memberCount;
        uint32 topicCount;
        bool active;
        bool allowPublicTopicCreation;
        address topicCreationFeeToken;
        uint256 topicCreationFeeAmount;
    }

    event ApplicationCreated(uint256 indexed applicationId, string name, address indexed owner);
    event FrontendUrlUpdated(uint256 indexed applicationId, string frontendUrl);
    event PublicTopicCreationSet(uint256 indexed applicationId, bool allowed);
    event ApplicationOwnershipTransferStarted(
        uint256 indexed appId,
        address indexed currentOwner,
        address indexed newOwner
    );
    event ApplicationOwnershipTransferred(
        uint256 indexed appId,
        address indexed previousOwner,
        address indexed newOwner
    );
    event ApplicationOwnershipTransferCancelled(uint256 indexed appId, address indexed owner);

    /// @notice No transfer of this application has been offered.
    error NoPendingTransfer();

    /// @notice Creates an application. The caller becomes its owner, with the roles MEMBER, ADMIN and OWNER_DELEGATE.
    /// @param name Unique and case-sensitive, 1 to 64 bytes.
    /// @param description At most 1,024 bytes.
    /// @param frontendUrl At most 2,048 bytes.
    /// @param allowPublicTopicCreation Whether anyone may create topics in it.
    function createApplication(
        string calldata name,
        string calldata description,
        string calldata frontendUrl,
        bool allowPublicTopicCreation
    ) external returns (uint256);

    /// @notice Changes the URL. For the application's admins.
    function updateApplicationFrontendUrl(uint256 appId, string calldata frontendUrl) external;

    /// @notice Lets anyone create topics, or stops that. For the owner and its delegates.
    function setAllowPublicTopicCreation(uint256 appId, bool allowed) external;

    /// @notice Offers the application to `newOwner`, replacing any earlier offer. For the owner alone.
    function transferApplicationOwnership(uint256 appId, address newOwner) external;

    /// @notice Takes up the offer. ADMIN and OWNER_DELEGATE move to the caller; the old owner stays a member.
    function acceptApplicationOwnership(uint256 appId) external;

    /// @notice Withdraws or declines the offer. For either party.
    function cancelApplicationOwnershipTransfer(uint256 appId) external;

    /// @notice How many applications exist, which is also the highest id.
    function applicationCount() external view returns (uint256);

    /// @notice The id of the application with this name, or 0.
    function applicationNames(string calldata name) external view returns (uint256);

    /// @notice Describes an application. `active` is true for every one that exists.
    function getApplication(uint256 appId) external view returns (Application memory);

    /// @notice `getApplication` as separate values, without the fee.
    function applications(
        uint256 appId
    )
        external
        view
        returns (
            uint256 id,
            string memory name,
            string memory description,
            string memory frontendUrl,
            address owner,
            uint64 createdAt,
            uint32 memberCount,
            uint32 topicCount,
            bool active,
            bool allowPublicTopicCreation
        );

    /// @notice Who owns the application.
    function getApplicationOwner(uint256 appId) external view returns (address);

    /// @notice Who has been offered the application, or the zero address.
    function pendingApplicationOwner(uint256 appId) external view returns (address);
}
