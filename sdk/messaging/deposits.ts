import { transactionLogs } from '../chain/logs';
import { chainTime } from '../chain/rpc';
import { describeAmount } from '../chain/tokens';
import { type Id, toId, toTxHash } from '../core/inputs';
import { PAGE_SIZE, unique } from '../core/lists';
import { formatTimeout } from '../core/time';
import { DepositStatus } from './constants';
import type { Context } from './context';
import { depositIdIn, type DepositRecord, depositRecords, type EscrowDeposit, paidPosts } from './deposit-records';
import { type Message, openMessages } from './opening';
import { getDepositDeadline, timeUntilRefund } from './timers';
import { topicFacts } from './topic-facts';
import { rulesOf } from './topic-rules';

/** A deposit's time left, by the chain's clock. */
export interface Countdown {
  deadline: number;
  remainingSeconds: number;
  formattedRemaining: string;
  expired: boolean;
}

export interface DepositTimer extends Countdown {
  depositId: number;
  /** Whether its sender can take a refund now. */
  canClaim: boolean;
}

export interface EnrichedDeposit extends EscrowDeposit, Countdown {
  /** The message that paid it. Null only if the endpoint has lost its log. */
  message: Message | null;
  messageText: string | null;
  txHash: string | null;
  blockNumber: number | null;
  /** As in `0.15 USDC`. */
  formattedAmount: string;
}

export function countdown({ depositedAt, timeout }: EscrowDeposit, now: number): Countdown {
  const remainingSeconds = timeUntilRefund(depositedAt, timeout, now);
  return {
    deadline: getDepositDeadline(depositedAt, timeout),
    remainingSeconds,
    formattedRemaining: formatTimeout(remainingSeconds),
    expired: remainingSeconds === 0,
  };
}

export async function depositRecord(ctx: Context, depositId: Id): Promise<DepositRecord> {
  return (await depositRecords(ctx, [toId(depositId, 'deposit')]))[0] as DepositRecord;
}

/** @throws `DEPOSIT_NOT_FOUND` for an unknown id. */
export async function getDeposit(ctx: Context, depositId: Id): Promise<EscrowDeposit> {
  const { blockNumber, ...deposit } = await depositRecord(ctx, depositId);
  return deposit;
}

export async function getDepositStatus(ctx: Context, depositId: Id): Promise<DepositStatus> {
  return (await getDeposit(ctx, depositId)).status;
}

export async function hasResponse(ctx: Context, depositId: Id): Promise<boolean> {
  return (await getDeposit(ctx, depositId)).hasResponse;
}

export async function getDepositTimer(ctx: Context, depositId: Id): Promise<DepositTimer> {
  const [deposit, now] = await Promise.all([getDeposit(ctx, depositId), chainTime(ctx.rpc)]);
  const timer = countdown(deposit, now);
  const canClaim = timer.expired && deposit.status === DepositStatus.Pending && !deposit.hasResponse;
  return { depositId: deposit.id, ...timer, canClaim };
}

export async function canClaimRefund(ctx: Context, depositId: Id): Promise<boolean> {
  return (await getDepositTimer(ctx, depositId)).canClaim;
}

/** The number that the topic's owner gave on release, or 0. */
export async function getDepositMessageRef(ctx: Context, depositId: Id): Promise<bigint> {
  return ctx.escrow.getDepositMessageRef(toId(depositId, 'deposit'));
}

/** The ids of the topic's deposits that are neither released nor refunded, lowest first. */
export async function getPendingDeposits(ctx: Context, topicId: Id): Promise<number[]> {
  const { id } = await topicFacts(ctx, topicId);
  const ids = ctx.extended ? [] : [...(await ctx.escrow.getPendingDeposits(id))];
  for (let cursor = 0n, more = ctx.extended; more; more = cursor !== 0n) {
    const [page, next] = await ctx.escrow.getPendingDepositsPage(id, cursor, PAGE_SIZE);
    ids.push(...page);
    cursor = next;
  }
  return unique(ids.map(Number)).sort((a, b) => a - b);
}

/** Adds the message, the timer and the amount in whole tokens to deposits of one topic. */
export async function enrich(ctx: Context, topicId: number, deposits: DepositRecord[]): Promise<EnrichedDeposit[]> {
  if (deposits.length === 0) return [];
  const [topic, posts, rules, now, amounts] = await Promise.all([
    topicFacts(ctx, topicId),
    paidPosts(ctx, topicId, deposits),
    rulesOf(ctx, topicId),
    chainTime(ctx.rpc),
    Promise.all(deposits.map(({ token, amount }) => describeAmount(ctx, token, amount))),
  ]);
  const opened = await openMessages(ctx, topic, [...posts.values()], rules);
  const messages = new Map([...posts.keys()].map((id, index) => [id, opened[index]]));
  return deposits.map((deposit, index) => {
    const message = messages.get(deposit.id) ?? null;
    return {
      ...deposit,
      ...countdown(deposit, now),
      message,
      messageText: message?.text ?? null,
      txHash: message?.txHash ?? null,
      blockNumber: message?.blockNumber ?? null,
      formattedAmount: amounts[index] ?? '',
    };
  });
}

/** The topic's pending deposits, highest id first, each with its decrypted message and its timer. */
export async function getEscrowInbox(ctx: Context, topicId: Id): Promise<EnrichedDeposit[]> {
  const ids = (await getPendingDeposits(ctx, topicId)).reverse();
  const pending = (await depositRecords(ctx, ids)).filter(({ status }) => status === DepositStatus.Pending);
  return enrich(ctx, toId(topicId, 'topic'), pending);
}

/** The message that paid a deposit, whatever has become of the deposit since. */
export async function getDepositMessage(
  ctx: Context,
  depositId: Id,
): Promise<{ txHash: string; message: Message } | null> {
  const deposit = await depositRecord(ctx, depositId);
  const message = (await enrich(ctx, deposit.topicId, [deposit]))[0]?.message;
  return message ? { txHash: message.txHash, message } : null;
}

export async function getDepositTxHash(ctx: Context, depositId: Id): Promise<string | null> {
  const deposit = await depositRecord(ctx, depositId);
  return (await paidPosts(ctx, deposit.topicId, [deposit])).get(deposit.id)?.txHash ?? null;
}

/** Null if the transaction made no deposit. */
export async function getMessageDepositId(ctx: Context, txHash: string): Promise<number | null> {
  return depositIdIn(ctx, await transactionLogs(ctx.rpc, toTxHash(txHash)));
}

export async function getMessageDepositStatus(ctx: Context, txHash: string): Promise<DepositStatus | null> {
  const depositId = await getMessageDepositId(ctx, txHash);
  return depositId === null ? null : getDepositStatus(ctx, depositId);
}

export async function isMessageRefunded(ctx: Context, txHash: string): Promise<boolean> {
  return (await getMessageDepositStatus(ctx, txHash)) === DepositStatus.Refunded;
}
