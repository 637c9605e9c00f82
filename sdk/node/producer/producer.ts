import type { BlockHeader } from '@ethereumjs/block';
import type { Logger } from 'pino';
import { AntennaError, hasCode, messageOf } from '../../core/errors';
import { type Hex, toHex } from '../bytes';
import type { BlockBuilder, SealedBlock } from '../chain/block-builder';
import type { Chain } from '../chain/chain';
import { encodeBlock } from '../chain/encoding';
import type { StoredBlock } from '../chain/records';
import { blockOf } from '../execution/execution';
import { decodeTransaction } from '../execution/transaction';
import { pacer } from '../pacing';
import type { Pool } from '../pool/pool';
import type { PooledTransaction } from '../pool/sender-queue';
import type { Clock } from './clock';
import { Ordering } from './ordering';

/** A record of blocks outside the node, such as a shared database. */
export interface BlockLog {
  /** Runs before the node commits a block that it made, or shows any of it. A throw abandons the block. */
  append(block: { number: number; hash: Hex; encoded: Uint8Array }): Promise<void>;
}

export interface ProducerOptions {
  /** 0, the default, seals as soon as transactions wait. With `manual`, only `producer.seal()` does. */
  blockTimeMs?: number | 'manual' | undefined;
  /** On an interval, seal a block even when nothing waits. */
  emptyBlocks?: boolean | undefined;
  blockLog?: BlockLog | undefined;
}

export interface ProducerParts {
  chain: Chain;
  pool: Pool;
  clock: Clock;
  logger: Logger;
}

const RETRY_MS = 1000;
/** On demand, a block closes after this long, so that a steady stream does not hold back the first receipts. */
const FILL_MS = 250;
/** Leaves room for a header under EIP-7934's cap on the size of a block. */
const MAX_BODY_BYTES = 8_000_000;

/** Turns the pool into blocks. */
export class Producer {
  /** Whether the last attempt at a block failed. */
  isFailing = false;
  private timer: NodeJS.Timeout | undefined;
  private round: Promise<boolean> | undefined;
  private woken = false;

  constructor(
    private readonly parts: ProducerParts,
    private readonly options: ProducerOptions,
  ) {
    parts.pool.onReady(() => {
      if (this.sealsOnDemand) this.wake();
    });
  }

  get isRunning(): boolean {
    return this.timer !== undefined;
  }

  get sealsOnDemand(): boolean {
    return this.isRunning && !this.options.blockTimeMs;
  }

  start(): void {
    const { blockTimeMs } = this.options;
    if (this.isRunning || blockTimeMs === 'manual') return;
    // On demand, the timer is what tries a postponed transaction or a failed block again.
    this.timer = setInterval(() => this.wake(), blockTimeMs || RETRY_MS);
    if (this.sealsOnDemand) this.wake();
  }

  /** Finishes the block in hand. `start` resumes. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    await this.round;
    await this.parts.chain.idle();
    this.isFailing = false;
  }

  /** Seals what is waiting, now. Returns undefined if nothing is, unless `allowEmpty`. */
  async seal({ allowEmpty = false } = {}): Promise<StoredBlock | undefined> {
    const batch: PooledTransaction[] = [];
    try {
      const block = await this.parts.chain.extend(() => this.build(batch, allowEmpty));
      this.isFailing = false;
      if (block) this.parts.logger.debug({ block: block.number, transactions: batch.length }, 'sealed a block');
      return block;
    } catch (error) {
      for (const entry of batch) entry.batched = false;
      this.isFailing = true;
      throw error;
    }
  }

  /** Waits, for `ms` at most, while the producer is at work and a transaction is next in line. */
  async settle(hash: Hex, ms: number): Promise<void> {
    const isDue = (): boolean => this.sealsOnDemand && this.round !== undefined && this.parts.pool.isReady(hash);
    if (!isDue()) return;
    let timer: NodeJS.Timeout | undefined;
    const expired = new Promise<false>((resolve) => (timer = setTimeout(resolve, ms, false)));
    while (isDue() && (await Promise.race([this.round, expired])));
    clearTimeout(timer);
  }

  private wake(): void {
    this.woken = true;
    this.round ??= this.runRound();
  }

  /** Resolves to whether another round follows. */
  private async runRound(): Promise<boolean> {
    // A turn's wait lets the rest of a JSON-RPC batch into the same block.
    await new Promise(setImmediate);
    this.woken = false;
    let block: StoredBlock | undefined;
    try {
      const allowEmpty = Boolean(this.options.blockTimeMs && this.options.emptyBlocks);
      if (this.isRunning) block = await this.seal({ allowEmpty });
    } catch (err) {
      this.parts.logger.error({ err }, 'could not seal a block; its transactions go on waiting');
    }
    const again = this.sealsOnDemand && this.hasMoreAfter(block);
    this.round = again ? this.runRound() : undefined;
    return again;
  }

  private hasMoreAfter(block: StoredBlock | undefined): boolean {
    return !this.isFailing && (this.woken || (block !== undefined && this.parts.pool.size > 0));
  }

  private async build(batch: PooledTransaction[], allowEmpty: boolean): Promise<SealedBlock | undefined> {
    const { chain, pool, clock } = this.parts;
    const header = clock.nextHeader();
    const ordering = new Ordering(pool, header.baseFeePerGas ?? 0n);
    if (ordering.isEmpty && !allowEmpty) return undefined;

    const session = chain.port?.open({ kind: 'produce' });
    const builder = await chain.build(blockOf(header), session);
    const closeAt = this.sealsOnDemand ? performance.now() + FILL_MS : Infinity;
    const pace = pacer();
    let bytes = 0;
    for (let entry = ordering.next(); entry; entry = ordering.next()) {
      if (entry.tx.gasLimit > builder.gasLeft || bytes + entry.raw.length > MAX_BODY_BYTES) continue;
      if (await this.include(entry, builder, header)) {
        batch.push(entry);
        bytes += entry.raw.length;
        ordering.included(entry);
      }
      if (batch.length > 0 && performance.now() > closeAt) break;
      await pace();
    }
    if (batch.length === 0 && !allowEmpty) return undefined;

    const sealed = await builder.seal(session?.sidecar?.());
    const identity = { number: Number(header.number), hash: toHex(sealed.header.hash()) };
    await this.options.blockLog?.append({ ...identity, encoded: encodeBlock(sealed.parts) });
    return sealed;
  }

  private async include(entry: PooledTransaction, builder: BlockBuilder, { common }: BlockHeader): Promise<boolean> {
    entry.batched = true;
    try {
      // One that was accepted before a fork is read again under the new rules.
      await builder.add(entry.tx.common === common ? entry : decodeTransaction(entry.raw, common));
      return true;
    } catch (error) {
      entry.batched = false;
      if (hasCode(error, 'DATA_DAMAGED')) throw error;
      if (error instanceof AntennaError && error.retryable) {
        entry.retryAt = Date.now() + RETRY_MS / 2;
        this.parts.logger.warn({ hash: entry.hash, reason: error.reason }, 'postponed a transaction');
      } else {
        this.parts.pool.drop(entry, messageOf(error).replace(/ \(vm hf.*$/s, ''));
      }
      return false;
    }
  }
}
