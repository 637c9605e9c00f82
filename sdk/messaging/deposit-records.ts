import { toBeHex, ZeroAddress } from 'ethers';
import type { RpcLog } from '../chain/rpc';
import { logsOf } from '../chain/writes';
import { AntennaError } from '../core/errors';
import { chunks, PAGE_SIZE, unique } from '../core/lists';
import { DepositStatus, memberOf } from './constants';
import type { Context } from './context';
import { edgeBefore, headOf, untilComplete, walkBack } from './history';
import { messageAfter, type Posted, topicFilter, toPosted } from './message-logs';

export interface EscrowDeposit {
  id: number;
  topicId: number;
  sender: string;
  recipient: string;
  token: string;
  amount: bigint;
  appOwner: string;
  depositedAt: number;
  /** Seconds. */
  timeout: bigint;
  status: DepositStatus;
  hasResponse: boolean;
}

/** A deposit, and its block if the contract records that. */
export type DepositRecord = EscrowDeposit & { blockNumber?: number };

type Stored = Record<'id' | 'topicId' | 'amount' | 'depositedAt' | 'timeout' | 'status', bigint> &
  Record<'sender' | 'recipient' | 'token' | 'appOwner', string>;

function toDeposit(stored: Stored, hasResponse: boolean): EscrowDeposit {
  const { sender, recipient, token, amount, appOwner, timeout } = stored;
  return {
    id: Number(stored.id),
    topicId: Number(stored.topicId),
    sender,
    recipient,
    token,
    amount,
    appOwner,
    depositedAt: Number(stored.depositedAt),
    timeout,
    status: memberOf(DepositStatus, stored.status),
    hasResponse,
  };
}

async function originalDeposit({ escrow }: Context, id: number): Promise<EscrowDeposit> {
  const [stored, hasResponse] = await Promise.all([escrow.getDeposit(id), escrow.hasResponse(id)]);
  if (stored.sender !== ZeroAddress) return toDeposit(stored, hasResponse);
  throw new AntennaError('DEPOSIT_NOT_FOUND', `There is no deposit ${id}.`, { hint: 'See `antenna escrow deposits`.' });
}

export async function depositRecords(ctx: Context, ids: number[]): Promise<DepositRecord[]> {
  if (!ctx.extended) return Promise.all(ids.map((id) => originalDeposit(ctx, id)));
  const pages = await Promise.all(chunks(ids, PAGE_SIZE).map((page) => ctx.escrow.getDeposits(page)));
  return pages.flatMap((page) =>
    Array.from(page, (stored) => ({ ...toDeposit(stored, stored.responded), blockNumber: Number(stored.blockNumber) })),
  );
}

export function depositIdIn(ctx: Context, logs: RpcLog[]): number | null {
  if (ctx.addresses.escrow === undefined) return null;
  const [recorded] = logsOf(logs, ctx.escrow, ctx.escrow.filters.DepositRecorded);
  return recorded ? Number(recorded.topics[1]) : null;
}

const SEARCH_PAGE = 200;

/** Where deposits do not tell their block: walks the topic back to the oldest one's time. */
async function blocksByTime(ctx: Context, topicId: number, deposits: EscrowDeposit[]): Promise<number[]> {
  const times = new Set(deposits.map(({ depositedAt }) => depositedAt));
  const oldest = deposits.reduce((least, { depositedAt }) => Math.min(least, depositedAt), Infinity);
  const blocks: number[] = [];
  for (let edge = await headOf(ctx, topicId), wanted = 1; ; wanted = Math.min(wanted * 2, SEARCH_PAGE)) {
    const entries = await walkBack(ctx, { topicId, wanted }, edge);
    blocks.push(...entries.filter(({ timestamp }) => times.has(timestamp)).map(({ blockNumber }) => blockNumber));
    if (!entries[0] || entries[0].timestamp < oldest) return blocks;
    edge = edgeBefore(entries[0]);
  }
}

/** Blocks this close together share a request. */
const NEARBY_BLOCKS = 64;

function toRanges(blocks: number[], span: number): [number, number][] {
  const ranges: [number, number][] = [];
  for (const block of unique(blocks).sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last && block - last[1] <= Math.min(span, NEARBY_BLOCKS)) last[1] = block;
    else ranges.push([block, block]);
  }
  return ranges;
}

async function postsIn(ctx: Context, topicId: number, blocks: number[]): Promise<Map<number, Posted>> {
  const { escrow, logs } = ctx;
  const recorded = escrow.filters.DepositRecorded.fragment.topicHash;
  const depositFilter = { address: escrow.target as string, topics: [recorded, null, toBeHex(topicId, 32)] };
  const found = new Map<number, Posted>();
  await Promise.all(
    toRanges(blocks, logs.span).map(async (range) => {
      const [depositLogs, messageLogs] = await Promise.all([
        logs.range(depositFilter, ...range),
        logs.range(topicFilter(ctx, topicId, false), ...range),
      ]);
      const posts = messageLogs.map(toPosted);
      for (const log of depositLogs) {
        const post = messageAfter(log, posts);
        if (post) found.set(Number(log.topics[1]), post);
      }
    }),
  );
  return found;
}

/** The message that paid each of one topic's deposits, by deposit id. One that the endpoint cannot find is left out. */
export async function paidPosts(
  ctx: Context,
  topicId: number,
  deposits: DepositRecord[],
): Promise<Map<number, Posted>> {
  const found = await postsIn(
    ctx,
    topicId,
    deposits.flatMap(({ blockNumber }) => blockNumber ?? []),
  );
  const rest = deposits.filter(({ id }) => !found.has(id));
  if (rest.length === 0) return found;
  const blocks = await untilComplete(ctx, topicId, () => blocksByTime(ctx, topicId, rest));
  return new Map([...found, ...(await postsIn(ctx, topicId, blocks))]);
}
