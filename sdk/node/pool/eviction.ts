import { refused } from '../errors';
import { type SignedTransaction, tipCapOf } from '../execution/transaction';
import type { Limits } from '../limits';
import { type PooledTransaction, type SenderQueue, slotsOf } from './sender-queue';

function least<Item>(items: Item[], measure: (item: Item) => number | bigint): Item | undefined {
  return items.reduce<Item | undefined>(
    (best, item) => (best && measure(best) <= measure(item) ? best : item),
    undefined,
  );
}

/**
 * The transaction that must leave before a newcomer that can run is let in, if one must. Every sender is sure of a few
 * slots, which the largest sender gives up. Beyond those, the newcomer has to outbid somebody.
 */
export function displacedByReady(
  newcomer: SignedTransaction,
  own: SenderQueue,
  all: SenderQueue[],
  { poolSlots, poolSlotsPerAccount }: Limits,
): PooledTransaction | undefined {
  const needed = slotsOf(newcomer);
  if (all.reduce((total, queue) => total + queue.slots, needed) <= poolSlots) return undefined;

  const others = all.filter((queue) => queue !== own && queue.ready.at(-1)?.batched === false);
  const largest = least(others, (queue) => -queue.slots);
  if (largest && largest.slots > poolSlotsPerAccount && own.slots + needed <= poolSlotsPerAccount) {
    return largest.ready.at(-1);
  }
  const lastOnes = others.flatMap((queue) => queue.ready.slice(-1));
  const cheapest = least(lastOnes, ({ tx }) => tipCapOf(tx));
  if (cheapest && tipCapOf(cheapest.tx) < tipCapOf(newcomer.tx)) return cheapest;
  throw refused('txpool is full');
}

/** The same for a newcomer behind a gap: the one that has waited longest leaves. */
export function displacedByGapped(
  own: SenderQueue,
  all: SenderQueue[],
  { poolQueue, poolQueuePerAccount }: Limits,
): PooledTransaction | undefined {
  if (own.gapped.size >= poolQueuePerAccount) {
    throw refused(`account limit exceeded: ${poolQueuePerAccount} transactions wait for nonce ${own.nextNonce}`);
  }
  const gapped = all.flatMap((queue) => [...queue.gapped.values()]);
  return gapped.length < poolQueue ? undefined : least(gapped, ({ arrival }) => arrival);
}
