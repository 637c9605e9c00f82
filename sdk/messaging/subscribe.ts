import { RpcError } from '../chain/rpc-error';
import { AntennaError, hasCode } from '../core/errors';
import { type Id, toId } from '../core/inputs';
import { backoffMs, sleep } from '../core/time';
import type { Context } from './context';
import { type Cursor, parseCursor, type Position, toCursor, TOPIC_START } from './cursor';
import { edgeBefore, headOf, isOnChain, untilComplete, walkAfter, walkBack } from './history';
import { openEntries, type TopicMessage } from './opening';
import { fromPosition } from './read';
import { topicFacts, type TopicFacts } from './topic-facts';
import { rulesOf } from './topic-rules';

export interface Retraction {
  type: 'retracted';
  /** What this subscription delivered that is no longer on the chain. Any that are mined again come again. */
  messages: TopicMessage[];
  /** Everything after this is withdrawn, also what an earlier run delivered. */
  cursor: Cursor;
}

/** Save each event's `cursor` once it is handled, and a restart goes on from there. */
export type TopicEvent = { type: 'message'; message: TopicMessage; cursor: Cursor } | Retraction;

export interface SubscribeOptions {
  /** Resumes after this cursor; `start` replays the whole topic. Without it, only new messages come. */
  after?: Cursor;
  signal?: AbortSignal;
  /** Told of each failure that the subscription will outlast, such as a dropped connection. */
  onError?: (error: AntennaError) => void;
}

const BATCH_SIZE = 500;
/** How many positions are kept to find where a reorg began. */
const TRAIL_LENGTH = 1000;
const FIRST_TRAIL_LENGTH = 4;
/** How far to go back when a reorg reaches past the whole trail. Above the finality depth of the major chains. */
const DEEP_REORG_BLOCKS = 256;

interface Step {
  position: Position;
  /** Absent for a position that this run did not deliver. */
  message?: TopicMessage;
}

export interface Follower {
  topic: TopicFacts;
  /** Oldest first. The last is where the subscription stands. */
  trail: Step[];
}

/** Fixes the point from which messages count as new. */
export async function startFollowing(ctx: Context, topicId: Id, after: Cursor | undefined): Promise<Follower> {
  const id = toId(topicId, 'topic');
  const latest = async (): Promise<Position[]> =>
    walkBack(ctx, { topicId: id, wanted: FIRST_TRAIL_LENGTH }, await headOf(ctx, id));
  const [positions, topic] = await Promise.all([
    after === undefined ? untilComplete(ctx, id, latest) : [parseCursor(id, after)],
    topicFacts(ctx, id),
  ]);
  const reachesStart = (positions[0]?.sequence ?? 1) === 1;
  return { topic, trail: [...(reachesStart ? [TOPIC_START] : []), ...positions].map((position) => ({ position })) };
}

async function lastPositionBefore(ctx: Context, topicId: number, block: number): Promise<Position> {
  const head = await headOf(ctx, topicId);
  const [oldestAfter] = await walkBack(ctx, { topicId, wanted: Infinity }, head, Math.max(0, block));
  const [last] = await walkBack(ctx, { topicId, wanted: 1 }, oldestAfter ? edgeBefore(oldestAfter) : head);
  return last ?? TOPIC_START;
}

/** Steps back to the last message that the chain still holds. */
async function retract(ctx: Context, follower: Follower): Promise<Retraction> {
  const { topic, trail } = follower;
  let kept = trail.length - 1;
  while (kept > 0 && !(await isOnChain(ctx, topic.id, (trail[kept - 1] as Step).position))) kept--;

  const deepest = (trail[0]?.position.blockNumber ?? 0) - DEEP_REORG_BLOCKS;
  const position = trail[kept - 1]?.position ?? (await lastPositionBefore(ctx, topic.id, deepest));
  follower.trail = kept > 0 ? trail.slice(0, kept) : [{ position }];
  const messages = trail.slice(kept).flatMap(({ message }) => message ?? []);
  return { type: 'retracted', messages, cursor: toCursor(topic.id, position) };
}

/** One look at the chain. The follower moves only if it succeeds as a whole. */
async function poll(ctx: Context, follower: Follower): Promise<TopicEvent[]> {
  const { topic, trail } = follower;
  const last = trail.at(-1)?.position ?? TOPIC_START;
  const walk = { topicId: topic.id, wanted: BATCH_SIZE };
  const entries = await fromPosition(ctx, topic.id, last, () => walkAfter(ctx, walk, last)).catch((error: unknown) => {
    if (hasCode(error, 'CURSOR_RETRACTED')) return undefined;
    throw error;
  });
  if (!entries) return [await retract(ctx, follower)];
  if (entries.length === 0) return [];

  const messages = await openEntries(ctx, topic, entries, await rulesOf(ctx, topic.id));
  const steps = entries.map(({ sequence, blockNumber, blockHash, logIndex }, index) => ({
    position: { sequence, blockNumber, blockHash, logIndex },
    message: messages[index],
  }));
  follower.trail = trail.concat(steps).slice(-TRAIL_LENGTH);
  return messages.map((message) => ({ type: 'message', message, cursor: message.cursor }));
}

/** Endpoints fail in many wordings, so a long-running loop outlasts every refusal but one of access. */
export function isPassing(error: unknown): error is AntennaError {
  if (error instanceof RpcError) return error.rpcMessage !== 'unauthorized';
  return error instanceof AntennaError && (error.retryable || error.code === 'RPC_UNREACHABLE');
}

/** Every later message, in order and once, until `signal` aborts. */
export async function* follow(
  ctx: Context,
  follower: Follower,
  { signal, onError }: SubscribeOptions,
): AsyncGenerator<TopicEvent, void> {
  for (let failures = 0; !signal?.aborted;) {
    let events: TopicEvent[];
    try {
      events = await untilComplete(ctx, follower.topic.id, () => poll(ctx, follower));
      failures = 0;
    } catch (error) {
      if (!isPassing(error)) throw error;
      onError?.(error);
      await sleep(backoffMs(failures++, ctx.pollMs, Math.max(ctx.pollMs, 5000)), signal);
      continue;
    }
    for (const event of events) if (!signal?.aborted) yield event;
    if (events.length === 0) await sleep(ctx.pollMs, signal);
  }
}
