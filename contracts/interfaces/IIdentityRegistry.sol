// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title The identity registry of ERC-8004
/// @notice An agent is an ERC-721 token, and its `tokenURI` leads to its registration file.
/// @dev Ids count from 1. Setters are for the token's owner, its operators and its approved address.
interface IIdentityRegistry {
    struct MetadataEntry {
        string metadataKey;
        bytes metadataValue;
    }

    event Registered(uint256 indexed agentId, string agentURI, address indexed owner);
    event URIUpdated(uint256 indexed agentId, string newURI, address indexed updatedBy);
    event MetadataSet(
        uint256 indexed agentId,
        string indexed indexedMetadataKey,
        string metadataKey,
        bytes metadataValue
    );

    /// @notice The key `agentWallet` is set through `setAgentWallet` alone.
    error ReservedMetadataKey();
    /// @notice An agent's wallet cannot be the zero address.
    error InvalidWallet();
    /// @notice The signature's deadline has passed.
    error SignatureExpired(uint256 deadline);
    /// @notice The signature's deadline is more than five minutes away.
    error DeadlineTooFar(uint256 deadline, uint256 latest);
    /// @notice The new wallet did not sign this request.
    error InvalidWalletSignature();

    /// @notice Mints an agent to the caller, who is also its first wallet.
    function register() external returns (uint256 agentId);

    /// @notice Mints an agent with a URI.
    function register(string calldata agentURI) external returns (uint256 agentId);

    /// @notice Mints an agent with a URI and metadata.
    function register(string calldata agentURI, MetadataEntry[] calldata metadata) external returns (uint256 agentId);

    /// @notice Changes the agent's URI.
    function setAgentURI(uint256 agentId, string calldata newURI) external;

    /// @notice Sets one metadata entry.
    function setMetadata(uint256 agentId, string calldata metadataKey, bytes calldata metadataValue) external;

    /// @notice Sets the wallet at which the agent is paid. A transfer of the token clears it.
    /// @param signature By `newWallet` (ECDSA or ERC-1271), over the EIP-712 struct
    /// `AgentWalletSet(uint256 agentId,address newWallet,address owner,uint256 deadline)`.
    function setAgentWallet(uint256 agentId, address newWallet, uint256 deadline, bytes calldata signature) external;

    /// @notice Clears the agent's wallet.
    function unsetAgentWallet(uint256 agentId) external;

    /// @notice One metadata entry, or no bytes.
    function getMetadata(uint256 agentId, string calldata metadataKey) external view returns (bytes memory);

    /// @notice The agent's wallet, or the zero address.
    function getAgentWallet(uint256 agentId) external view returns (address);

    /// @notice Whether `spender` may call the agent's setters. Reverts on an unknown id.
    function isAuthorizedOrOwner(address spender, uint256 agentId) external view returns (bool);

    /// @notice The version of the standard's reference contracts that this one matches.
    function getVersion() external pure returns (string memory);
}
