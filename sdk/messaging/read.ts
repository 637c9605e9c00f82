import { transactionLogs } from '../chain/logs';
import { AntennaError, hasCode, invalidInput } from '../core/errors';
import { type Id, toId, toInteger, toTxHash } from '../core/inputs';
import { LIMITS } from './constants';
import type { Context } from './context';
import { type Cursor, parseCursor, type Position } from './cursor';
import {
  edgeBefore,
  type Entry,
  headOf,
  isOnChain,
  type Progress,
  untilComplete,
  walkAfter,
  walkBack,
} from './history';
import { postedIn } from './message-logs';
import { type Message, openEntries, openMessages, type TopicMessage } from './opening';
import { topicFacts } from './topic-facts';
import { rulesOf } from './topic-rules';

export interface ReadOptions {
  /** The default is 50, and the limit 100,000. */
  limit?: number;
  /** Gives the messages just before this one. */
  before?: Cursor;
  /** Gives the messages just after this one. `start` reads from the topic's first. */
  after?: Cursor;
  /** Leaves out messages from earlier blocks. */
  fromBlock?: number;
  /** Called after each log request. */
  onProgress?: (progress: Progress) => void;
}

/** Runs a walk that starts from a cursor, and then makes sure that the cursor's block is still on the chain. */
export async function fromPosition(
  ctx: Context,
  topicId: number,
  position: Position,
  walk: () => Promise<Entry[]>,
): Promise<Entry[]> {
  const walked = await walk().catch((error: unknown) => {
    if (hasCode(error, 'HISTORY_INCOMPLETE')) return error;
    throw error;
  });
  if (!(await isOnChain(ctx, topicId, position))) {
    throw new AntennaError(
      'CURSOR_RETRACTED',
      `A reorg replaced block ${position.blockNumber}, which the cursor is in.`,
      {
        hint: 'Read from an earlier cursor, or subscribe, which handles this by itself.',
      },
    );
  }
  if (walked instanceof AntennaError) throw walked;
  return walked;
}

function plan(ctx: Context, topicId: number, options: ReadOptions): () => Promise<Entry[]> {
  const { limit = 50, before, after, fromBlock = 0, onProgress } = options;
  const walk = { topicId, wanted: toInteger(limit, 'limit', 1, LIMITS.read), onProgress };
  const lowestBlock = toInteger(fromBlock, 'block number', 0);
  if (after !== undefined) {
    if (before !== undefined || lowestBlock > 0) {
      throw invalidInput('`after` was given together with `before` or `fromBlock`.', 'Give only one.');
    }
    const position = parseCursor(topicId, after);
    return async () =>
      (await fromPosition(ctx, topicId, position, () => walkAfter(ctx, walk, position))).slice(0, walk.wanted);
  }
  if (before === undefined) return async () => walkBack(ctx, walk, await headOf(ctx, topicId), lowestBlock);
  const position = parseCursor(topicId, before);
  return () => fromPosition(ctx, topicId, position, () => walkBack(ctx, walk, edgeBefore(position), lowestBlock));
}

/**
 * A topic's latest messages, oldest first, however long ago they were sent. One that cannot be read has
 * `content: null` and a `reason`.
 */
export async function readMessages(ctx: Context, topicId: Id, options: ReadOptions = {}): Promise<TopicMessage[]> {
  const id = toId(topicId, 'topic');
  const walk = plan(ctx, id, options);
  const topic = await topicFacts(ctx, id);
  const [entries, rules] = await Promise.all([untilComplete(ctx, id, walk), rulesOf(ctx, id)]);
  return openEntries(ctx, topic, entries, rules);
}

/** The first message that a transaction posted, or null. */
export async function getMessage(ctx: Context, txHash: string): Promise<Message | null> {
  const [post] = postedIn(ctx, await transactionLogs(ctx.rpc, toTxHash(txHash)));
  if (!post) return null;
  const [topic, rules] = await Promise.all([topicFacts(ctx, post.topicId), rulesOf(ctx, post.topicId)]);
  return (await openMessages(ctx, topic, [post], rules))[0] ?? null;
}
