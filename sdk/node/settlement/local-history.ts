import { HistoryTree, historyLeaf } from '../../appchain/history';
import type { BlockRoots } from '../../appchain/types';
import { NO_BYTES, toHex } from '../bytes';
import { Cache } from '../cache';
import type { BlockStore } from '../chain/block-store';
import { pacer } from '../pacing';

/** Where a header has them. */
const FIELD = { transactionsRoot: 4, receiptsRoot: 5 };

/** The node's own blocks, in the form that anchors commit to. */
export class LocalHistory {
  private readonly trees = new Cache<string, Promise<HistoryTree>>(8);

  constructor(private readonly blocks: BlockStore) {}

  rootsOf(number: number): BlockRoots {
    const { hash, stateRoot, parts } = this.blocks.load(number);
    const field = (name: keyof typeof FIELD): string => toHex(parts.header[FIELD[name]] ?? NO_BYTES);
    return {
      number,
      blockHash: hash,
      stateRoot,
      transactionsRoot: field('transactionsRoot'),
      receiptsRoot: field('receiptsRoot'),
    };
  }

  /** Blocks never change, so neither does the tree over a range of them. */
  tree(first: number, last: number): Promise<HistoryTree> {
    const key = `${first}-${last}`;
    return this.trees.get(key) ?? this.trees.set(key, this.build(first, last));
  }

  private async build(first: number, last: number): Promise<HistoryTree> {
    const [leaves, pace] = [[] as string[], pacer()];
    for (let number = first; number <= last; number++) {
      leaves.push(historyLeaf(this.rootsOf(number)));
      await pace();
    }
    return new HistoryTree(leaves);
  }
}
