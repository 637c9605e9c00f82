import type { Logger } from 'pino';
import { MAX_ANCHOR_SPAN, commitsTo, toAnchorRecord } from '../../appchain/history';
import type { AnchorInfo, AnchorRecord, AnchorStatus, ConfirmedAnchor } from '../../appchain/types';
import { blockNumber } from '../../chain/rpc';
import { lazy } from '../../core/async';
import { AntennaError, hasCode, invalidInput } from '../../core/errors';
import { type AppChainAnchor, AppChainAnchor__factory } from '../../typechain';
import { refused } from '../errors';
import type { AntennaNode } from '../types';
import { Worker, codeOf } from '../worker';
import { AnchorJournal } from './anchor-journal';
import { LocalHistory } from './local-history';
import type { WrittenChainOptions } from './options';
import type { RemoteChain } from './remote-chain';
import type { Transactor } from './transactor';

export interface AnchoringParts {
  node: AntennaNode;
  remote: RemoteChain;
  /** A follower has none. */
  transactor: Transactor | undefined;
  /** Tells this chain's journal from another's. */
  name: string;
  logger: Logger;
}

/** Keeps one AppChainAnchor and the node's blocks in step: every node compares them, and the sequencer posts. */
export class Anchoring {
  readonly contract: AppChainAnchor;
  readonly history: LocalHistory;
  readonly worker: Worker;
  private readonly journal: AnchorJournal;
  /** The last block of an anchor that the node cannot compare until it has that block. */
  private awaited = Infinity;
  private hasJustPosted = false;

  constructor(
    private readonly parts: AnchoringParts,
    private readonly options: WrittenChainOptions & { anchor: string },
  ) {
    const { node, remote, name, logger } = parts;
    this.contract = remote.bind(AppChainAnchor__factory, options.anchor);
    this.history = new LocalHistory(node.chain.blocks);
    this.journal = new AnchorJournal(node.chain.storage, `anchors/${name}/${options.anchor}`);
    this.worker = new Worker((signal) => this.step(signal), (options.anchorIntervalSeconds ?? 60) * 1000, logger);
    node.chain.onBlock(({ block }) => {
      if (block.number === this.awaited) this.worker.wake();
    });
  }

  /** The anchor that covers a block, or is about to. */
  get(block: number): AnchorInfo | undefined {
    return this.journal.covering(block);
  }

  /** The last anchor that matches the node's blocks. */
  latest(): ConfirmedAnchor | undefined {
    const anchor = this.get(this.journal.progress.verified);
    return anchor?.status === 'Confirmed' ? anchor : undefined;
  }

  /** Asks the contract whether the node's block is in the anchored history. An outage throws. */
  async verify(block: number): Promise<boolean> {
    const anchor = toAnchorRecord(await this.contract.anchorCovering(block));
    return anchor.blockNumber <= this.head && this.matches(anchor);
  }

  /** Queues an anchor that covers a block, unless one does. */
  async force(block = this.head): Promise<AnchorInfo> {
    if (this.parts.node.role !== 'sequencer') throw refused('only the sequencer anchors: send this to that node');
    if (block < 1 || block > this.head) throw refused(`cannot anchor block ${block}: the chain has 1 to ${this.head}`);
    const known = this.get(block);
    if (!known || known.status === 'Failed') {
      await this.journal.note({ status: 'Pending', blockNumber: known?.blockNumber ?? block, txHash: null });
    }
    if (known?.status !== 'Confirmed') this.worker.wake();
    return this.get(block) as AnchorInfo;
  }

  status(): AnchorStatus {
    const { node, remote } = this.parts;
    const { anchored, verified, finalized, mismatch, chainId } = this.journal.progress;
    const next = this.get(verified + 1);
    return {
      chainId: node.chain.rules.config.chainId,
      role: node.role,
      head: this.head,
      anchored,
      verified,
      finalized,
      lag: this.head - verified,
      contract: { chainId: remote.chainId ?? chainId, address: this.options.anchor },
      lastAnchor: this.latest() ?? null,
      nextAnchor: next && next.status !== 'Confirmed' ? next : null,
      mismatch,
      problem: this.worker.problem,
    };
  }

  /** For how long the oldest block that no anchor covers has waited. */
  lagSeconds(): number {
    const { chain, clock } = this.parts.node;
    const oldest = chain.blocks.byHeight(this.journal.progress.verified + 1);
    return oldest ? Math.max(0, clock.now() - Number(oldest.timestamp)) : 0;
  }

  /** Refuses a contract that is another chain's. */
  readonly check = lazy(async () => {
    const theirs = await this.contract.appChainId();
    if (theirs === this.parts.node.chain.rules.chainId) return;
    throw invalidInput(`The anchor ${this.options.anchor} is for chain ${theirs}.`, "Give this chain's own.");
  });

  private get head(): number {
    return this.parts.node.chain.head.number;
  }

  private async step(signal: AbortSignal): Promise<boolean> {
    const { node, transactor } = this.parts;
    await this.compare();
    const { verified, anchored, mismatch } = this.journal.progress;
    if (!transactor || node.role !== 'sequencer' || mismatch || verified !== anchored) return false;

    const target = this.due(verified);
    this.hasJustPosted = false;
    if (target === undefined) return false;
    await this.post(transactor, verified + 1, target, signal);
    return (this.hasJustPosted = true);
  }

  /** Brings the journal up to date with the contract. If that cannot be read, it throws and concludes nothing. */
  private async compare(): Promise<void> {
    const { contract, journal, parts } = this;
    await this.check();
    const { rpc, chainId } = await parts.remote.connect();
    const at = { blockTag: await blockNumber(rpc) };
    const [count, anchored] = [Number(await contract.anchorCount(at)), Number(await contract.latestBlock(at))];
    const recordAt = async (index: number): Promise<AnchorRecord> => toAnchorRecord(await contract.anchorAt(index, at));

    for (let last = this.latest(); last; last = this.latest()) {
      const current = journal.progress.count <= count && (await recordAt(journal.progress.count - 1));
      if (current && current.timestamp === last.timestamp && commitsTo(current, last, last.historyRoot)) break;
      parts.logger.warn({ block: last.blockNumber }, 'an anchor was revoked, or lost in a reorg');
      await journal.retract(last);
    }

    let mismatch: AnchorStatus['mismatch'] = null;
    while (!mismatch && journal.progress.count < count) {
      const next = await recordAt(journal.progress.count);
      const isAhead = next.blockNumber > this.head;
      this.awaited = next.blockNumber;
      if (isAhead && parts.node.role !== 'sequencer') break;
      if (!isAhead && (await this.matches(next))) await journal.confirm(next);
      else mismatch = { firstBlock: next.firstBlock, blockNumber: next.blockNumber };
    }
    if (mismatch && !journal.progress.mismatch) {
      parts.logger.error(mismatch, `the anchor at block ${mismatch.blockNumber} contradicts this node's chain`);
    }
    await journal.update({ anchored, mismatch, chainId });
    await journal.update({ finalized: Math.min(await this.confirmedHeight(), journal.progress.verified) });
  }

  private async matches(anchor: AnchorRecord): Promise<boolean> {
    const { firstBlock, blockNumber: last } = anchor;
    if (last - firstBlock >= MAX_ANCHOR_SPAN) return false;
    return commitsTo(anchor, this.history.rootsOf(last), (await this.history.tree(firstBlock, last)).root);
  }

  /** The contract's highest block, as of the block offset. */
  private async confirmedHeight(): Promise<number> {
    try {
      return Number(await this.contract.latestBlock({ blockTag: await this.parts.remote.confirmedBlock() }));
    } catch (error) {
      // That far back, it may not have been deployed.
      if (hasCode(error, 'NO_CONTRACT')) return 0;
      throw error;
    }
  }

  /** The block to anchor next, if it is time for one. */
  private due(anchored: number): number | undefined {
    const { anchorCadence = 100, anchorMaxWaitSeconds = 600 } = this.options;
    const byCadence = this.head - (this.head % anchorCadence);
    const byTime = this.lagSeconds() >= anchorMaxWaitSeconds ? this.head : 0;
    // The round after an anchor is for confirming it. A busy chain would otherwise post them back to back.
    const rests = this.hasJustPosted && this.head - anchored < MAX_ANCHOR_SPAN;
    const scheduled = rests ? 0 : byCadence > anchored ? byCadence : byTime;
    const target = this.get(anchored + 1)?.blockNumber ?? scheduled;
    return target > anchored ? Math.min(target, anchored + MAX_ANCHOR_SPAN) : undefined;
  }

  private async post(transactor: Transactor, first: number, last: number, signal: AbortSignal): Promise<void> {
    let txHash = this.get(last)?.txHash ?? null;
    const note = (status: 'Pending' | 'Submitted' | 'Failed', error?: string): Promise<void> =>
      this.journal.note({ status, blockNumber: last, txHash, error });
    const onSigned = (hash: string): Promise<void> => {
      txHash = hash;
      return note('Submitted');
    };
    try {
      if (this.get(last)?.blockNumber !== last) await note('Pending');
      const { root } = await this.history.tree(first, last);
      const call = await this.contract.anchor.populateTransaction(first, this.history.rootsOf(last), root);
      const outcome = await transactor.send(call, { signal, onSigned, ignoreWaiting: true });
      if (outcome) await onSigned(outcome.txHash);
      if (outcome?.succeeded === false) {
        throw new AntennaError('REVERTED', `The anchor in ${outcome.txHash} failed.`, { hint: 'It is tried again.' });
      }
    } catch (error) {
      if (!signal.aborted) await note('Failed', codeOf(error));
      throw error;
    }
  }
}
