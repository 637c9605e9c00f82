// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title The history of one appchain, as its sequencer commits to it on another chain
/// @dev Anchors make tampering evident. They are not fraud proofs: nothing here checks that a block is valid.
interface IAppChainAnchor {
    struct BlockRoots {
        uint64 number;
        bytes32 blockHash;
        bytes32 stateRoot;
        bytes32 transactionsRoot;
        bytes32 receiptsRoot;
    }

    /// @dev Covers the blocks from `firstBlock` to `blockNumber`. The hash and the three roots are the last one's.
    struct AnchorRecord {
        uint64 firstBlock;
        uint64 blockNumber;
        uint64 timestamp;
        bytes32 blockHash;
        bytes32 stateRoot;
        bytes32 transactionsRoot;
        bytes32 receiptsRoot;
        bytes32 historyRoot;
    }

    event Anchored(uint256 indexed blockNumber, bytes32 stateRoot, bytes32 txRoot, bytes32 receiptRoot);
    event AnchorsRevoked(uint256 indexed firstBlock, uint256 indexed lastBlock);
    event SequencerProposed(address indexed candidate, uint256 effectiveAt);
    event SequencerChanged(address indexed previous, address indexed current);

    error NotSequencer(address caller);
    error AnchorOutOfOrder(uint256 latestBlock);
    error BlockNotAnchored(uint256 blockNumber);
    error NoSuchAnchor(uint256 index);
    error ChallengeDelayOver(uint256 endedAt);
    error ChallengeDelayActive(uint256 endsAt);
    error NoSequencerProposed();
    error TimelockActive(uint256 endsAt);

    /// @notice Records a block, and with it every block since the last anchor.
    /// @param firstBlock Must follow `latestBlock`, so a transaction that is repeated or reordered changes nothing.
    /// @param historyRoot Of a sorted-pair Merkle tree with a leaf for each of those blocks: the double keccak256 of
    /// its ABI-encoded `BlockRoots`.
    function anchor(uint64 firstBlock, BlockRoots calldata last, bytes32 historyRoot) external;

    /// @notice Takes back the anchor that covers a block, and all later ones, while its challenge delay runs.
    /// @dev The cost hardly grows with their number, so a flood of anchors cannot outrun the owner.
    function revoke(uint256 blockNumber) external;

    /// @notice Starts the timelock for a new sequencer. The zero address withdraws a proposal.
    function proposeSequencer(address candidate) external;

    /// @notice Installs the proposed sequencer once the timelock has passed. Anyone may call it.
    function installSequencer() external;

    /// @notice Leaves the chain with no sequencer, at once, so that a stolen key can do nothing during the timelock.
    function dismissSequencer() external;

    function appChainId() external view returns (uint256);

    /// @notice The highest anchored block, or 0.
    function latestBlock() external view returns (uint256);

    /// @notice The anchor at exactly this block. All four results are zero if there is none.
    function getAnchor(
        uint256 blockNumber
    ) external view returns (bytes32 stateRoot, bytes32 txRoot, bytes32 receiptRoot, uint256 timestamp);

    /// @notice Whether there is an anchor at exactly this block, with these roots.
    function verifyAnchor(
        uint256 blockNumber,
        bytes32 stateRoot,
        bytes32 txRoot,
        bytes32 receiptRoot
    ) external view returns (bool);

    /// @notice Whether a block is in the anchored history, at an anchor or between two.
    function verifyBlock(BlockRoots calldata roots, bytes32[] calldata historyProof) external view returns (bool);

    /// @param index From 0 to below `anchorCount`.
    function anchorAt(uint256 index) external view returns (AnchorRecord memory);

    /// @notice The anchor whose range holds a block.
    function anchorCovering(uint256 blockNumber) external view returns (AnchorRecord memory);

    /// @notice The state root of the anchor that covers a block, once it can no longer be revoked.
    function settledStateRoot(uint256 blockNumber) external view returns (bytes32);
}
