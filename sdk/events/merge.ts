import { AntennaError } from '../core/errors';
import type { Event } from './event';
import type { EventChain } from './event-chain';
import { samePoint } from './trail';
import { checkEvent, type PendingCheck } from './validation';

/** Two copies of a chain have different events in one place. Neither copy is changed. */
export class MergeConflict extends AntennaError {
  override readonly name = 'MergeConflict';

  constructor(
    readonly chain: EventChain,
    /** Ours. */
    readonly left: Event,
    /** Theirs. */
    readonly right: Event,
  ) {
    const show = (event: Event): string =>
      `${event.hash.hex} by ${event.signerAddress ?? ''} at ${new Date(event.timestamp ?? 0).toISOString()}`;
    const place = `event ${chain.events.indexOf(left) + 1}`;
    super('MERGE_CONFLICT', `The copies differ at ${place}: ours is ${show(left)}, and theirs is ${show(right)}.`, {
      hint: 'Keep the one that was anchored first, and write the rest of the other again on top of it.',
    });
  }
}

/** What a merge would do, once its signatures have been checked. */
export interface MergePlan {
  /** Theirs from before our partial chain starts. */
  earlier: Event[];
  later: Event[];
  /** Where theirs has signed attachments and ours does not: the index of ours, and theirs. */
  upgrades: [index: number, event: Event][];
  checks: PendingCheck[];
}

/** How many more events ours has before the place where both have begun. Negative if theirs reaches further back. */
function offsetBetween(ours: EventChain, theirs: EventChain): number {
  const [ahead, behind] = [ours.lengthUpTo(theirs.pointAt(0).hash), theirs.lengthUpTo(ours.pointAt(0).hash)];
  if (ahead !== undefined && samePoint(ours.pointAt(ahead), theirs.pointAt(0))) return ahead;
  if (behind !== undefined && samePoint(theirs.pointAt(behind), ours.pointAt(0))) return -behind;
  throw new AntennaError('MERGE_GAP', 'The partial chain starts from a place that the other copy does not have.', {
    hint: 'Get the events in between, or the whole chain.',
  });
}

function attachmentsOf(event: Event): unknown {
  return event.claims()[1]?.value.attachmentsHash;
}

export function planMerge(ours: EventChain, theirs: EventChain): MergePlan {
  if (ours.id !== theirs.id) {
    throw new AntennaError('CHAIN_MISMATCH', 'These are different event chains.', {
      hint: 'Merge copies with one id.',
    });
  }
  ours.latestHash(); // Refuses a chain that ends in a draft.
  const offset = offsetBetween(ours, theirs);
  const plan: MergePlan = { earlier: [], later: [], upgrades: [], checks: [] };

  theirs.events.forEach((event, index) => {
    const checks = checkEvent(theirs, event, theirs.pointAt(index).hash, index + 1);
    const own = ours.events[index + offset];
    if (own) {
      // Two events can share a hash and differ in their time, which the digest covers.
      const isSame = own.hash.equals(event.hash) && own.digest.equals(event.digest);
      const [ourFiles, theirFiles] = [attachmentsOf(own), attachmentsOf(event)];
      if (!isSame || (ourFiles && theirFiles && ourFiles !== theirFiles)) throw new MergeConflict(ours, own, event);
      if (ourFiles || !theirFiles) return;
      plan.upgrades.push([index + offset, event]);
    } else {
      (index + offset < 0 ? plan.earlier : plan.later).push(event);
    }
    plan.checks.push(...checks);
  });
  return plan;
}
