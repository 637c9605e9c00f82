import { blockNumber, quantity } from '../chain/rpc';
import { AntennaError, hasCode } from '../core/errors';
import { backoffMs, sleep } from '../core/time';
import type { Context } from './context';
import type { Position } from './cursor';
import { messageEvent, type Posted, toLink, topicFilter, toPosted } from './message-logs';

export type Entry = Posted & Position;

/** Where a backward walk begins: message number `sequence` is the last one logged up to here. */
export interface Edge {
  sequence: number;
  block: number;
  /** Logs of `block` from this index on are already behind the walk. */
  logIndex?: number;
}

export interface Progress {
  fromBlock: number;
  toBlock: number;
  queryCount: number;
  found: number;
  wanted: number;
}

export interface Walk {
  topicId: number;
  wanted: number;
  onProgress?: (progress: Progress) => void;
}

const MAX_GROWTH = 16;
const MAX_MESSAGES_PER_REQUEST = 2000;
const MAX_RETRIES = 6;

/** The logs do not add up to the topic's count: the endpoint lags, or the chain reorganised under the read. */
export function incomplete(topicId: number): AntennaError {
  return new AntennaError('HISTORY_INCOMPLETE', `The endpoint's logs for topic ${topicId} do not match its count.`, {
    hint: 'Try again, or use an endpoint that keeps old logs.',
    retryable: true,
  });
}

function followsLinks({ extended, memory }: Context): boolean {
  return extended && !memory.linksMislead;
}

export async function headOf(ctx: Context, topicId: number): Promise<Edge> {
  if (followsLinks(ctx)) {
    const [count, block] = await ctx.registry.getTopicHead(topicId);
    return { sequence: Number(count), block: Number(block) };
  }
  const block = await blockNumber(ctx.rpc);
  return { sequence: Number((await ctx.registry.getTopic(topicId, { blockTag: block })).messageCount), block };
}

export function edgeBefore({ sequence, blockNumber: block, logIndex }: Position): Edge {
  return { sequence: sequence - 1, block, logIndex };
}

/**
 * The last `wanted` messages up to `edge` and from `lowestBlock` on, oldest first. With links, each request lands on
 * a message, and widens as far as the messages so far were dense. Without them it scans until the count is reached.
 */
export async function walkBack(ctx: Context, walk: Walk, edge: Edge, lowestBlock = 0): Promise<Entry[]> {
  const { topicId, onProgress } = walk;
  const linked = followsLinks(ctx);
  const [filter, messageTopic] = [topicFilter(ctx, topicId, linked), messageEvent(ctx)];
  const wanted = Math.min(walk.wanted, edge.sequence);
  const entries: Entry[] = [];
  let { sequence, block } = edge;

  for (let size = linked ? 1 : 256, queryCount = 1; entries.length < wanted && block >= lowestBlock; queryCount++) {
    const { logs, fromBlock } = await ctx.logs.window(filter, Math.max(lowestBlock, block - size + 1), block, 'newest');
    let next = linked ? undefined : fromBlock - 1;
    for (const log of logs.reverse()) {
      if (Number(log.blockNumber) === edge.block && Number(log.logIndex) >= (edge.logIndex ?? Infinity)) continue;
      if (log.topics[0] === messageTopic) {
        entries.push(Object.assign(toPosted(log), { sequence: sequence-- }));
        if (linked) next = undefined;
      } else {
        const { previousBlock, previousCount } = toLink(log);
        if (previousCount !== sequence) throw incomplete(topicId);
        next = previousBlock;
      }
    }
    if (next === undefined || sequence < 0 || (sequence > 0 && next >= fromBlock)) throw incomplete(topicId);
    onProgress?.({ fromBlock, toBlock: block, queryCount, found: Math.min(entries.length, wanted), wanted });

    block = next;
    const gap = (edge.block - block) / entries.length;
    const likelyBlocks = Math.ceil(gap * Math.min(wanted - entries.length, MAX_MESSAGES_PER_REQUEST));
    size = linked && gap >= ctx.logs.span ? 1 : Math.max(1, Math.min(likelyBlocks, size * MAX_GROWTH, ctx.logs.span));
  }
  if (entries.length < wanted && lowestBlock === 0) throw incomplete(topicId);
  return entries.slice(0, wanted).reverse();
}

async function walkForward(ctx: Context, walk: Walk, after: Position, head: Edge): Promise<Entry[]> {
  const { topicId, onProgress } = walk;
  const [filter, messageTopic] = [topicFilter(ctx, topicId, true), messageEvent(ctx)];
  const missing = head.sequence - after.sequence;
  const wanted = Math.min(walk.wanted, missing);
  const gap = (head.block - after.blockNumber) / missing;
  const entries: Entry[] = [];
  let { sequence, blockNumber: block } = after;

  let size = Math.ceil(gap * Math.min(wanted, MAX_MESSAGES_PER_REQUEST)) + 1;
  for (let queryCount = 1; entries.length < wanted; queryCount++) {
    if (block > head.block) throw incomplete(topicId);
    const { logs, toBlock } = await ctx.logs.window(filter, block, Math.min(head.block, block + size - 1), 'oldest');
    for (const log of logs) {
      if (Number(log.blockNumber) === after.blockNumber && Number(log.logIndex) <= after.logIndex) continue;
      if (log.topics[0] === messageTopic) entries.push(Object.assign(toPosted(log), { sequence: ++sequence }));
      else if (toLink(log).previousCount !== sequence) throw incomplete(topicId);
    }
    onProgress?.({ fromBlock: block, toBlock, queryCount, found: Math.min(entries.length, wanted), wanted });
    block = toBlock + 1;
    if (logs.length === 0) size *= 2;
  }
  return entries;
}

/** The messages that follow `after`, oldest first: at least `wanted` if there are that many, and perhaps more. */
export async function walkAfter(ctx: Context, walk: Walk, after: Position): Promise<Entry[]> {
  const head = await headOf(ctx, walk.topicId);
  const missing = head.sequence - after.sequence;
  if (missing <= 0) return [];
  // Links only point backwards, so going forwards means scanning. It pays while that takes fewer requests.
  const scanRequests = (head.block - after.blockNumber) / ctx.logs.span;
  if (followsLinks(ctx) && scanRequests >= 0 && scanRequests <= missing) return walkForward(ctx, walk, after, head);

  const entries = await walkBack(ctx, { ...walk, wanted: missing }, head, after.blockNumber);
  const [first] = entries;
  const overlaps = first?.blockNumber === after.blockNumber && first.logIndex <= after.logIndex;
  if (entries.length < missing || overlaps) throw incomplete(walk.topicId);
  return entries;
}

/** Whether the chain still holds the block of this position. An endpoint that has no such block yet cannot say. */
export async function isOnChain(ctx: Context, topicId: number, position: Position): Promise<boolean> {
  if (position.sequence === 0) return true;
  const block = await ctx.rpc('eth_getBlockByNumber', quantity(position.blockNumber), false);
  if (!block) throw incomplete(topicId);
  return block.hash === position.blockHash;
}

/** On some rollups `block.number` counts the parent chain's blocks, so a link names a block from another time. */
async function linksMislead(ctx: Context, topicId: number): Promise<boolean> {
  const [head, topic] = await Promise.all([headOf(ctx, topicId), ctx.registry.getTopic(topicId)]);
  if (head.sequence === 0 || BigInt(head.sequence) !== topic.messageCount) return false;
  const block = await ctx.rpc('eth_getBlockByNumber', quantity(head.block), false);
  return block ? BigInt(block.timestamp) !== topic.lastMessageAt : head.block > (await blockNumber(ctx.rpc)) + 10_000;
}

/** Repeats a read until its logs add up. */
export async function untilComplete<Result>(
  ctx: Context,
  topicId: number,
  read: () => Promise<Result>,
): Promise<Result> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await read();
    } catch (error) {
      if (!hasCode(error, 'HISTORY_INCOMPLETE') || attempt === MAX_RETRIES) throw error;
      if (attempt === 2 && followsLinks(ctx)) ctx.memory.linksMislead = await linksMislead(ctx, topicId);
      await sleep(backoffMs(attempt, 50, 2000));
    }
  }
}
