import type { BlockHeader } from '@ethereumjs/block';
import type { Logger } from 'pino';
import { messageOf } from '../../core/errors';
import { type Hex, fromHex, toHex } from '../bytes';
import type { Chain, NewBlock } from '../chain/chain';
import { refused } from '../errors';
import { type SignedTransaction, feeCapOf, maxCostOf, tipCapOf } from '../execution/transaction';
import type { Limits } from '../limits';
import { type AccountState, EMPTY_ACCOUNT, EMPTY_CODE_HASH } from '../state/types';
import { StoredValue } from '../storage/stored-value';
import { Table } from '../storage/tables';
import { admit } from './admission';
import { displacedByGapped, displacedByReady } from './eviction';
import { type PooledTransaction, SenderQueue } from './sender-queue';

export interface PoolParts {
  chain: Chain;
  limits: Limits;
  logger: Logger;
  nextHeader: () => BlockHeader;
}

const DELEGATION_PREFIX = '0xef0100';

/** geth's rule: both the fee cap and the tip must rise, by a tenth or more. */
function outbids({ tx: challenger }: SignedTransaction, { tx: holder }: SignedTransaction): boolean {
  return [feeCapOf, tipCapOf].every(
    (of) => of(challenger) > of(holder) && of(challenger) >= (of(holder) * 110n) / 100n,
  );
}

/** Transactions that wait for a block. */
export class Pool {
  private readonly byHash = new Map<Hex, PooledTransaction>();
  private readonly bySender = new Map<Hex, SenderQueue>();
  private readonly listeners = new Set<(ready: PooledTransaction) => void>();
  private readonly saved: StoredValue<Hex[]>;
  private arrivals = 0;

  constructor(private readonly parts: PoolParts) {
    this.saved = new StoredValue(parts.chain.storage, 'pool', Table.Meta);
    parts.chain.onBlock((added) => this.follow(added));
  }

  get size(): number {
    return this.byHash.size;
  }

  get senders(): ReadonlyMap<Hex, SenderQueue> {
    return this.bySender;
  }

  get(hash: Hex): PooledTransaction | undefined {
    return this.byHash.get(hash);
  }

  /** Whether nothing but the next block stands between a transaction and its receipt. */
  isReady(hash: Hex): boolean {
    const entry = this.byHash.get(hash);
    return entry !== undefined && this.bySender.get(entry.sender)?.gapped.has(entry.tx.nonce) === false;
  }

  /** The nonce that a sender's next transaction should have. */
  async nextNonce(sender: Hex): Promise<bigint> {
    return this.withAccount(sender, ({ nonce }) => this.bySender.get(sender)?.nextNonce ?? nonce);
  }

  /** Calls `listener` for each transaction as it becomes able to run. Returns the function that stops it. */
  onReady(listener: (ready: PooledTransaction) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Decodes a signed transaction and recovers its sender, without adding it. */
  inspect(raw: Uint8Array): SignedTransaction {
    const { chain, limits, nextHeader } = this.parts;
    return admit(raw, { next: nextHeader(), gasFree: chain.rules.gasFree, maxBytes: limits.transactionBytes });
  }

  /** Returns its hash, or throws geth's refusal. */
  async add(raw: Uint8Array): Promise<Hex> {
    const signed = this.inspect(raw);
    const state = this.parts.chain.state();
    const { codeHash } = (await state.account(signed.sender)) ?? EMPTY_ACCOUNT;
    if (codeHash !== EMPTY_CODE_HASH && !toHex(await state.code(signed.sender)).startsWith(DELEGATION_PREFIX)) {
      throw refused('sender not an eoa');
    }
    await this.withAccount(signed.sender, (account) => this.insert(signed, account));
    return signed.hash;
  }

  drop(entry: PooledTransaction, reason: string): void {
    const queue = this.bySender.get(entry.sender);
    if (!queue || !this.byHash.delete(entry.hash)) return;
    queue.remove(entry);
    if (queue.isEmpty) this.bySender.delete(entry.sender);
    this.parts.logger.warn({ hash: entry.hash, reason }, 'dropped a transaction');
  }

  /** Drops what has waited behind a gap for too long. */
  expire(): void {
    const cutoff = Date.now() - this.parts.limits.poolQueueMs;
    const gapped = [...this.bySender.values()].flatMap((queue) => [...queue.gapped.values()]);
    for (const entry of gapped) if (entry.receivedAt < cutoff) this.drop(entry, 'its nonce gap was never filled');
  }

  /** Keeps what is waiting for the next start. */
  async save(): Promise<void> {
    if (this.size === 0 && !this.saved.get()?.length) return;
    const entries = [...this.bySender.values()].flatMap(({ ready, gapped }) => [...ready, ...gapped.values()]);
    await this.saved.set(entries.map(({ raw }) => toHex(raw)));
  }

  async restore(): Promise<void> {
    for (const raw of this.saved.get() ?? []) {
      await this.add(fromHex(raw)).catch((error: unknown) => {
        this.parts.logger.debug({ reason: messageOf(error) }, 'a saved transaction is no longer valid');
      });
    }
  }

  /** Calls `use` with the account as the head has it at that very moment. */
  private async withAccount<Result>(address: Hex, use: (account: AccountState) => Result): Promise<Result> {
    const { chain } = this.parts;
    for (;;) {
      const { head } = chain;
      const account = await chain.state(head).account(address);
      if (head === chain.head) return use(account ?? EMPTY_ACCOUNT);
    }
  }

  private insert(signed: SignedTransaction, { nonce, balance }: AccountState): void {
    const { hash, sender, tx } = signed;
    if (this.byHash.has(hash)) throw refused('already known');
    if (tx.nonce < nonce) throw refused(`nonce too low: next nonce ${nonce}, tx nonce ${tx.nonce}`);

    const queue = this.bySender.get(sender) ?? new SenderQueue(nonce);
    const replaced = queue.at(tx.nonce);
    // It is too late to replace one in the block that is being sealed: the newcomer would be accepted and never run.
    if (replaced?.batched) throw refused(`nonce too low: next nonce ${tx.nonce + 1n}, tx nonce ${tx.nonce}`);
    if (replaced && !outbids(signed, replaced)) throw refused('replacement transaction underpriced');

    const cost = maxCostOf(tx);
    const promised = queue.cost - (replaced && tx.nonce < queue.nextNonce ? maxCostOf(replaced.tx) : 0n);
    if (promised + cost > balance) {
      const costs = `${promised > 0n ? `queued cost ${promised}, ` : ''}tx cost ${cost}`;
      const overshot = promised + cost - balance;
      throw refused(`insufficient funds for gas * price + value: balance ${balance}, ${costs}, overshot ${overshot}`);
    }

    if (replaced) this.byHash.delete(replaced.hash);
    else this.makeRoom(signed, queue);
    const entry = { ...signed, arrival: this.arrivals++, receivedAt: Date.now(), batched: false, retryAt: 0 };
    this.byHash.set(hash, entry);
    this.bySender.set(sender, queue);
    for (const ready of queue.put(entry)) for (const listener of this.listeners) listener(ready);
  }

  private makeRoom(newcomer: SignedTransaction, own: SenderQueue): void {
    const { limits } = this.parts;
    for (;;) {
      const all = [...this.bySender.values()];
      const displaced =
        newcomer.tx.nonce === own.nextNonce
          ? displacedByReady(newcomer, own, all, limits)
          : displacedByGapped(own, all, limits);
      if (!displaced) return;
      this.drop(displaced, 'the pool is full');
    }
  }

  private follow({ changes }: NewBlock): void {
    for (const [address, { account }] of changes) {
      const queue = this.bySender.get(address);
      if (!queue || !account) continue;
      for (const passed of queue.advance(account.nonce)) this.byHash.delete(passed.hash);
      if (queue.isEmpty) this.bySender.delete(address);
    }
  }
}
