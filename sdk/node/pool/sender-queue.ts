import { type SignedTransaction, maxCostOf } from '../execution/transaction';

export interface PooledTransaction extends SignedTransaction {
  /** Counts up, to break ties. */
  readonly arrival: number;
  readonly receivedAt: number;
  /** Whether it is in the block that is being sealed. */
  batched: boolean;
  /** It is not tried again before this time. */
  retryAt: number;
}

const SLOT_BYTES = 32 * 1024;

/** How much of the pool a transaction takes up. */
export function slotsOf({ raw }: SignedTransaction): number {
  return Math.ceil(raw.length / SLOT_BYTES);
}

/** One sender's transactions. */
export class SenderQueue {
  /** Those that can run, by nonce, from the account's own with no gap. */
  readonly ready: PooledTransaction[] = [];
  /** Those that wait behind a gap. */
  readonly gapped = new Map<bigint, PooledTransaction>();
  /** The slots that `ready` takes up. */
  slots = 0;
  /** The most that `ready` can cost. */
  cost = 0n;

  constructor(private accountNonce: bigint) {}

  get nextNonce(): bigint {
    return this.accountNonce + BigInt(this.ready.length);
  }

  get isEmpty(): boolean {
    return this.ready.length === 0 && this.gapped.size === 0;
  }

  at(nonce: bigint): PooledTransaction | undefined {
    return this.ready[Number(nonce - this.accountNonce)] ?? this.gapped.get(nonce);
  }

  /** Adds a transaction, in place of any with its nonce. Returns those that became ready. */
  put(entry: PooledTransaction): PooledTransaction[] {
    const index = Number(entry.tx.nonce - this.accountNonce);
    const replaced = this.ready[index];
    if (!replaced) {
      this.gapped.set(entry.tx.nonce, entry);
      return this.promote();
    }
    this.count(replaced, -1);
    this.count(entry, 1);
    this.ready[index] = entry;
    return [entry];
  }

  /** Those after it now wait behind the gap. */
  remove({ tx: { nonce } }: PooledTransaction): void {
    for (const later of this.ready.splice(Number(nonce - this.accountNonce))) {
      this.count(later, -1);
      this.gapped.set(later.tx.nonce, later);
    }
    this.gapped.delete(nonce);
  }

  /** Follows the account's nonce. Returns the transactions that it has passed. */
  advance(accountNonce: bigint): PooledTransaction[] {
    const passed = this.ready.splice(0, Number(accountNonce - this.accountNonce));
    for (const entry of passed) this.count(entry, -1);
    for (const [nonce, entry] of this.gapped) {
      if (nonce < accountNonce && this.gapped.delete(nonce)) passed.push(entry);
    }
    this.accountNonce = accountNonce;
    this.promote();
    return passed;
  }

  private promote(): PooledTransaction[] {
    const start = this.ready.length;
    for (let next = this.gapped.get(this.nextNonce); next; next = this.gapped.get(this.nextNonce)) {
      this.gapped.delete(next.tx.nonce);
      this.ready.push(next);
      this.count(next, 1);
    }
    return this.ready.slice(start);
  }

  private count(entry: PooledTransaction, sign: 1 | -1): void {
    this.slots += sign * slotsOf(entry);
    this.cost += BigInt(sign) * maxCostOf(entry.tx);
  }
}
