import { feeCapOf, gasPriceOf } from '../execution/transaction';
import type { Pool } from '../pool/pool';
import type { PooledTransaction } from '../pool/sender-queue';

/** Hands out a pool's transactions for one block: the best price first, then the earliest, and each sender's in order. */
export class Ordering {
  /** The next transaction of each sender, the best last. */
  private readonly heads: PooledTransaction[];
  private readonly now = Date.now();

  constructor(
    private readonly pool: Pool,
    private readonly baseFee: bigint,
  ) {
    const firsts = [...pool.senders.values()].flatMap(({ ready }) => ready.slice(0, 1));
    this.heads = firsts.filter((entry) => this.canRun(entry)).sort((a, b) => this.compare(a, b));
  }

  get isEmpty(): boolean {
    return this.heads.length === 0;
  }

  /** Its sender gets no further turn unless `included` is called. */
  next(): PooledTransaction | undefined {
    for (let head = this.heads.pop(); head; head = this.heads.pop()) {
      // The pool goes on changing while a block is built.
      const current = this.pool.senders.get(head.sender)?.at(head.tx.nonce);
      if (current) return current;
    }
    return undefined;
  }

  included({ sender, tx }: PooledTransaction): void {
    const following = this.pool.senders.get(sender)?.at(tx.nonce + 1n);
    if (!following || !this.canRun(following)) return;
    const above = this.heads.findIndex((other) => this.compare(other, following) > 0);
    this.heads.splice(above === -1 ? this.heads.length : above, 0, following);
  }

  private canRun({ tx, retryAt }: PooledTransaction): boolean {
    return feeCapOf(tx) >= this.baseFee && retryAt <= this.now;
  }

  private compare(a: PooledTransaction, b: PooledTransaction): number {
    return Number(gasPriceOf(a.tx, this.baseFee) - gasPriceOf(b.tx, this.baseFee)) || b.arrival - a.arrival;
  }
}
