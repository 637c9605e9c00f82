import { concat, keccak256, toBeHex } from 'ethers';
import type { IAppChainAnchor } from '../typechain/contracts/anchoring/AppChainAnchor';
import type { AnchorRecord, BlockRoots } from './types';

/** The most blocks that a node puts under one anchor, which bounds the work of a proof. */
export const MAX_ANCHOR_SPAN = 10_000;

const ROOT_NAMES = ['blockHash', 'stateRoot', 'transactionsRoot', 'receiptsRoot'] as const;

export function historyLeaf(block: BlockRoots): string {
  return keccak256(keccak256(concat([toBeHex(block.number, 32), ...ROOT_NAMES.map((name) => block[name])])));
}

/** The sorted-pair Merkle tree over an anchor's blocks, as OpenZeppelin's `MerkleProof` checks it. */
export class HistoryTree {
  /** The leaves first. A node with no sibling moves up as it is. */
  private readonly levels: string[][];

  constructor(leaves: string[]) {
    this.levels = [leaves];
    for (let level = leaves; level.length > 1; this.levels.push(level)) {
      const below = level;
      level = Array.from({ length: Math.ceil(below.length / 2) }, (_, at) => {
        const pair = below.slice(2 * at, 2 * at + 2).sort();
        return pair.length === 2 ? keccak256(concat(pair)) : concat(pair);
      });
    }
  }

  get root(): string {
    return this.levels.at(-1)?.[0] ?? '';
  }

  prove(index: number): string[] {
    return this.levels.flatMap((level, depth) => level[(index >> depth) ^ 1] ?? []);
  }
}

export function toAnchorRecord(read: IAppChainAnchor.AnchorRecordStructOutput): AnchorRecord {
  return {
    firstBlock: Number(read.firstBlock),
    blockNumber: Number(read.blockNumber),
    timestamp: Number(read.timestamp),
    blockHash: read.blockHash,
    stateRoot: read.stateRoot,
    transactionsRoot: read.transactionsRoot,
    receiptsRoot: read.receiptsRoot,
    historyRoot: read.historyRoot,
  };
}

/** Whether an anchor commits to this last block and this tree. */
export function commitsTo(anchor: AnchorRecord, last: Omit<BlockRoots, 'number'>, historyRoot: string): boolean {
  return anchor.historyRoot === historyRoot && ROOT_NAMES.every((name) => anchor[name] === last[name]);
}
