// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {MerkleProof} from "@openzeppelin/contracts/utils/cryptography/MerkleProof.sol";
import {IAppChainAnchor} from "../interfaces/IAppChainAnchor.sol";

/// @title Holds the roots of an appchain's blocks
contract AppChainAnchor is IAppChainAnchor, Ownable2Step {
    // solhint-disable immutable-vars-naming
    uint256 public immutable appChainId;
    /// @notice For how many seconds the owner may revoke an anchor.
    uint256 public immutable challengeDelay;
    /// @notice How many seconds a new sequencer waits.
    uint256 public immutable sequencerTimelock;
    // solhint-enable immutable-vars-naming

    address public sequencer;
    uint64 public anchorCount;
    address public proposedSequencer;
    uint64 public proposalEffectiveAt;

    /// @dev Their ranges are adjacent and rising. What lies at `anchorCount` and beyond was revoked.
    mapping(uint256 index => AnchorRecord) private _anchors;

    constructor(
        uint256 chainId,
        address firstOwner,
        address firstSequencer,
        uint32 challengeSeconds,
        uint32 timelockSeconds
    ) Ownable(firstOwner) {
        appChainId = chainId;
        challengeDelay = challengeSeconds;
        sequencerTimelock = timelockSeconds;
        _setSequencer(firstSequencer);
    }

    function anchor(uint64 firstBlock, BlockRoots calldata last, bytes32 historyRoot) external {
        if (msg.sender != sequencer) revert NotSequencer(msg.sender);
        uint256 latest = latestBlock();
        if (firstBlock != latest + 1 || last.number < firstBlock) revert AnchorOutOfOrder(latest);

        _anchors[anchorCount++] = AnchorRecord({
            firstBlock: firstBlock,
            blockNumber: last.number,
            timestamp: uint64(block.timestamp),
            blockHash: last.blockHash,
            stateRoot: last.stateRoot,
            transactionsRoot: last.transactionsRoot,
            receiptsRoot: last.receiptsRoot,
            historyRoot: historyRoot
        });
        emit Anchored(last.number, last.stateRoot, last.transactionsRoot, last.receiptsRoot);
    }

    function revoke(uint256 blockNumber) external onlyOwner {
        uint64 index = _indexCovering(blockNumber);
        uint256 settlesAt = _anchors[index].timestamp + challengeDelay;
        if (block.timestamp >= settlesAt) revert ChallengeDelayOver(settlesAt);

        emit AnchorsRevoked(_anchors[index].firstBlock, latestBlock());
        anchorCount = index;
    }

    function proposeSequencer(address candidate) external onlyOwner {
        proposedSequencer = candidate;
        proposalEffectiveAt = uint64(block.timestamp + sequencerTimelock);
        emit SequencerProposed(candidate, proposalEffectiveAt);
    }

    function installSequencer() external {
        address candidate = proposedSequencer;
        if (candidate == address(0)) revert NoSequencerProposed();
        if (block.timestamp < proposalEffectiveAt) revert TimelockActive(proposalEffectiveAt);

        delete proposedSequencer;
        delete proposalEffectiveAt;
        _setSequencer(candidate);
    }

    function dismissSequencer() external onlyOwner {
        _setSequencer(address(0));
    }

    function verifyAnchor(
        uint256 blockNumber,
        bytes32 stateRoot,
        bytes32 txRoot,
        bytes32 receiptRoot
    ) external view returns (bool) {
        (bytes32 state, bytes32 transactions, bytes32 receipts, uint256 timestamp) = getAnchor(blockNumber);
        return timestamp != 0 && state == stateRoot && transactions == txRoot && receipts == receiptRoot;
    }

    function verifyBlock(BlockRoots calldata roots, bytes32[] calldata historyProof) external view returns (bool) {
        if (!_isCovered(roots.number)) return false;
        // Hashed twice, so that no inner node can pass for a leaf.
        bytes32 leaf = keccak256(bytes.concat(keccak256(abi.encode(roots))));
        return MerkleProof.verifyCalldata(historyProof, _anchors[_indexCovering(roots.number)].historyRoot, leaf);
    }

    function anchorAt(uint256 index) external view returns (AnchorRecord memory) {
        if (index >= anchorCount) revert NoSuchAnchor(index);
        return _anchors[index];
    }

    function anchorCovering(uint256 blockNumber) external view returns (AnchorRecord memory) {
        return _anchors[_indexCovering(blockNumber)];
    }

    function settledStateRoot(uint256 blockNumber) external view returns (bytes32) {
        AnchorRecord storage record = _anchors[_indexCovering(blockNumber)];
        uint256 settlesAt = record.timestamp + challengeDelay;
        if (block.timestamp < settlesAt) revert ChallengeDelayActive(settlesAt);
        return record.stateRoot;
    }

    function latestBlock() public view returns (uint256) {
        return anchorCount == 0 ? 0 : _anchors[anchorCount - 1].blockNumber;
    }

    function getAnchor(
        uint256 blockNumber
    ) public view returns (bytes32 stateRoot, bytes32 txRoot, bytes32 receiptRoot, uint256 timestamp) {
        if (!_isCovered(blockNumber)) return (0, 0, 0, 0);
        AnchorRecord storage record = _anchors[_indexCovering(blockNumber)];
        if (record.blockNumber != blockNumber) return (0, 0, 0, 0);
        return (record.stateRoot, record.transactionsRoot, record.receiptsRoot, record.timestamp);
    }

    function _setSequencer(address next) private {
        emit SequencerChanged(sequencer, next);
        sequencer = next;
    }

    function _isCovered(uint256 blockNumber) private view returns (bool) {
        return blockNumber != 0 && blockNumber <= latestBlock();
    }

    function _indexCovering(uint256 blockNumber) private view returns (uint64 low) {
        if (!_isCovered(blockNumber)) revert BlockNotAnchored(blockNumber);
        uint64 high = anchorCount - 1;
        while (low < high) {
            uint64 middle = low + (high - low) / 2;
            if (_anchors[middle].blockNumber < blockNumber) low = middle + 1;
            else high = middle;
        }
    }
}
