import { write, type WriteOptions, type Written } from '../chain/writes';
import { hexToBytes } from '../core/bytes';
import { invalidInput } from '../core/errors';
import { type Id, toId, toInteger, toList, toUint256 } from '../core/inputs';
import type { MessageFields } from '../crypto/messages';
import { ESCROW_MAX_TIMEOUT, ESCROW_MIN_TIMEOUT, LIMITS } from './constants';
import type { Context } from './context';
import { composeContent, type Content, sealContent } from './sealing';
import { topicFacts } from './topic-facts';

export interface EscrowConfig {
  enabled: boolean;
  /** Seconds. */
  timeout: bigint;
}

/** Content to encrypt for the topic, as in `sendMessage`. Bytes, and a string that starts with `0x`, go as they are. */
export type Response = Content | Uint8Array;

export type RespondOptions = MessageFields & WriteOptions;

function toDepositIds(ids: readonly Id[]): number[] {
  return toList(ids, 'deposit ids', LIMITS.batch).map((id) => toId(id, 'deposit'));
}

/** Holds the topic's message fees until its owner answers, for `timeout` seconds at most: 60 s to 7 days. */
export async function enableEscrow(ctx: Context, topicId: Id, timeout: Id, options?: WriteOptions): Promise<Written> {
  const seconds = toInteger(timeout, 'timeout in seconds', ESCROW_MIN_TIMEOUT, ESCROW_MAX_TIMEOUT);
  return write(ctx, ctx.escrow.enableEscrow.populateTransaction(toId(topicId, 'topic'), seconds), options);
}

/** Pending deposits keep their terms. */
export async function disableEscrow(ctx: Context, topicId: Id, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.escrow.disableEscrow.populateTransaction(toId(topicId, 'topic')), options);
}

export async function getEscrowConfig(ctx: Context, topicId: Id): Promise<EscrowConfig> {
  const { id } = await topicFacts(ctx, topicId);
  const [enabled, timeout] = await Promise.all([ctx.escrow.isEscrowEnabled(id), ctx.escrow.topicEscrowTimeout(id)]);
  return { enabled, timeout };
}

export async function isEscrowEnabled(ctx: Context, topicId: Id): Promise<boolean> {
  return (await getEscrowConfig(ctx, topicId)).enabled;
}

async function toPayload(ctx: Context, topicId: Id, response: Response, fields: MessageFields): Promise<Uint8Array> {
  const given = typeof response === 'string' && /^0x[0-9a-f]*$/i.test(response) ? hexToBytes(response) : response;
  if (!(given instanceof Uint8Array))
    return sealContent(ctx, await topicFacts(ctx, topicId), composeContent(given, fields));
  if (given.length > 0 && given.length <= LIMITS.payload) return given;
  throw invalidInput(`The response is ${given.length} bytes.`, `Give 1 to ${LIMITS.payload} bytes.`);
}

/** Posts a message that answers these deposits, which can then be released and no longer refunded. */
export async function respondToDeposits(
  ctx: Context,
  topicId: Id,
  response: Response,
  depositIds: Id[],
  options: RespondOptions = {},
): Promise<Written> {
  const ids = toDepositIds(depositIds);
  const payload = await toPayload(ctx, topicId, response, options);
  return write(ctx, ctx.registry.respondToDeposits.populateTransaction(toId(topicId, 'topic'), payload, ids), options);
}

/** Answers these deposits and collects them: in one transaction, or in two on the original's contracts. */
export async function respondAndRelease(
  ctx: Context,
  topicId: Id,
  response: Response,
  depositIds: Id[],
  options: RespondOptions = {},
): Promise<Written> {
  if (!ctx.extended) {
    const responded = await respondToDeposits(ctx, topicId, response, depositIds, { ...options, wait: true });
    await batchReleaseDeposits(ctx, depositIds, [], options);
    return responded;
  }
  const ids = toDepositIds(depositIds);
  const payload = await toPayload(ctx, topicId, response, options);
  return write(ctx, ctx.registry.respondAndRelease.populateTransaction(toId(topicId, 'topic'), payload, ids), options);
}

/**
 * Pays out an answered deposit. Before its deadline only the topic's owner may; after it, anyone.
 * @param messageRef A number of the owner's choosing, kept with the deposit.
 */
export async function releaseDeposit(
  ctx: Context,
  depositId: Id,
  messageRef: Id = 0,
  options?: WriteOptions,
): Promise<Written> {
  const release = [toId(depositId, 'deposit'), toUint256(messageRef, 'message reference')] as const;
  return write(ctx, ctx.escrow.releaseDeposit.populateTransaction(...release), options);
}

/** Up to 50, all or none. */
export async function batchReleaseDeposits(
  ctx: Context,
  depositIds: Id[],
  messageRefs: Id[] = [],
  options?: WriteOptions,
): Promise<Written> {
  const refs = messageRefs.map((ref) => toUint256(ref, 'message reference'));
  return write(ctx, ctx.escrow.batchReleaseDeposits.populateTransaction(toDepositIds(depositIds), refs), options);
}

/** Takes back this wallet's deposit, once its deadline has passed with no answer. */
export async function claimRefund(ctx: Context, depositId: Id, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.escrow.claimRefund.populateTransaction(toId(depositId, 'deposit')), options);
}

/** Up to 50, all or none. */
export async function batchClaimRefunds(ctx: Context, depositIds: Id[], options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.escrow.batchClaimRefunds.populateTransaction(toDepositIds(depositIds)), options);
}
