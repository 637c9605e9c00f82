import { accountOf } from '../chain/connection';
import { pollUntil } from '../chain/writes';
import { AntennaError, hasCode, messageOf } from '../core/errors';
import { type Id, toInteger } from '../core/inputs';
import { chunks } from '../core/lists';
import { isRecord } from '../core/text';
import { sleep } from '../core/time';
import { DepositStatus, LIMITS } from './constants';
import type { Context } from './context';
import { depositRecords } from './deposit-records';
import { enrich, type EnrichedDeposit, getPendingDeposits } from './deposits';
import { batchReleaseDeposits, respondAndRelease } from './escrow';
import type { Message } from './opening';
import type { Content } from './sealing';
import { isPassing } from './subscribe';
import { getDepositDeadline } from './timers';
import { topicFacts, type TopicFacts } from './topic-facts';

/** A paid message. Its content comes from a stranger. */
export interface Question extends Message {
  deposit: EnrichedDeposit;
  /** Aborts when the answer can no longer be paid for, or the agent stops. */
  signal: AbortSignal;
}

/** Gives the answer. To decline, give nothing or throw: the asker then gets a refund at the deadline. */
export type Handler = (question: Question) => Promise<Content | undefined> | Content | undefined;

export interface Answered {
  depositId: number;
  txHash: string;
  sender: string;
  formattedAmount: string;
}

export interface ServeOptions {
  signal?: AbortSignal;
  /** How long the handler may take over one question. It never gets longer than the deposit has left. */
  handlerTimeoutSeconds?: number;
  onAnswer?: (answered: Answered) => void;
  /** Told of each failure that the agent outlasts. */
  onError?: (error: AntennaError) => void;
}

interface Agent extends ServeOptions {
  topic: TopicFacts;
  handler: Handler;
  signal: AbortSignal;
  /** Deposits that this run will not answer. The chain holds everything else that it needs to know. */
  passed: Set<number>;
  /** Answers that could not be posted yet, so that the handler is not asked twice. */
  unposted: Map<number, Content>;
}

async function askHandler(agent: Agent, deposit: EnrichedDeposit, message: Message): Promise<Content | undefined> {
  const seconds = Math.min(deposit.remainingSeconds, agent.handlerTimeoutSeconds ?? Infinity);
  const controller = new AbortController();
  const { signal } = controller;
  const timeUp = sleep(seconds * 1000, AbortSignal.any([agent.signal, signal])).then(() => {
    throw new Error(`no answer in ${seconds} s`);
  });
  try {
    return await Promise.race([(async () => agent.handler({ ...message, deposit, signal }))(), timeUp]);
  } catch (error) {
    if (agent.signal.aborted) return undefined;
    throw new AntennaError('HANDLER_FAILED', `The handler failed on deposit ${deposit.id}: ${messageOf(error)}.`, {
      hint: 'Its sender can take a refund at the deadline.',
      cause: error,
    });
  } finally {
    controller.abort();
  }
}

/** Posting fails for good only if the answer or the deposit is at fault. An empty wallet, say, can be put right. */
function dooms(error: unknown): boolean {
  return (
    !isPassing(error) && !hasCode(error, 'INSUFFICIENT_FUNDS', 'TX_TIMEOUT', 'BROADCAST_UNCERTAIN', 'KEY_OUTDATED')
  );
}

async function answer(ctx: Context, agent: Agent, deposit: EnrichedDeposit, message: Message): Promise<void> {
  const { id: depositId, sender, formattedAmount } = deposit;
  try {
    const content = agent.unposted.get(depositId) ?? (await askHandler(agent, deposit, message));
    if (content === undefined) return void agent.passed.add(depositId);
    agent.unposted.set(depositId, content);

    // Wrapped here, so that an answer which happens to be hex is still encrypted.
    const response = typeof content === 'string' && content !== '' ? { text: content } : content;
    const fields = isRecord(response) ? { replyTo: message.txHash } : {};
    const { txHash } = await respondAndRelease(ctx, agent.topic.id, response, [depositId], fields);
    agent.unposted.delete(depositId);
    agent.onAnswer?.({ depositId, txHash, sender, formattedAmount });
  } catch (error) {
    if (dooms(error)) agent.passed.add(depositId);
    throw error;
  }
}

const LOOKAHEAD = 10;

/** Takes one step: collects what is answered, or answers the most urgent question. False if there was nothing to do. */
async function work(ctx: Context, agent: Agent): Promise<boolean> {
  const ids = await getPendingDeposits(ctx, agent.topic.id);
  const stillPending = new Set(ids);
  for (const kept of [agent.passed, agent.unposted])
    for (const id of kept.keys()) if (!stillPending.has(id)) kept.delete(id);
  const deposits = (
    await depositRecords(
      ctx,
      ids.filter((id) => !agent.passed.has(id)),
    )
  )
    .filter(({ status }) => status === DepositStatus.Pending)
    .sort((a, b) => getDepositDeadline(a.depositedAt, a.timeout) - getDepositDeadline(b.depositedAt, b.timeout));

  for (const batch of chunks(
    deposits.filter(({ hasResponse }) => !hasResponse),
    LOOKAHEAD,
  )) {
    for (const deposit of await enrich(ctx, agent.topic.id, batch)) {
      const { message, expired, id } = deposit;
      if (!expired && message && message.content !== null) return answer(ctx, agent, deposit, message).then(() => true);
      // A missing log or key may yet turn up. Junk and the time that has passed will not change.
      if (expired || (message && message.reason !== 'no-key')) agent.passed.add(id);
    }
  }
  const answered = deposits.filter(({ hasResponse }) => hasResponse).map(({ id }) => id);
  for (const batch of chunks(answered, LIMITS.batch)) await batchReleaseDeposits(ctx, batch);
  return false;
}

/** An earlier run may have been killed with an answer on its way. Once that is mined, the chain shows it. */
async function waitForEarlierRun(ctx: Context, address: string): Promise<void> {
  const count = async (tag: string): Promise<number> => Number(await ctx.rpc('eth_getTransactionCount', address, tag));
  const sent = await count('pending');
  await pollUntil(ctx, async () => (await count('latest')) >= sent, 60);
}

/** Answers the topic's paid questions, most urgent first, until `signal` aborts. */
export async function serve(
  ctx: Context,
  topicId: Id,
  handler: Handler,
  options: ServeOptions & { signal: AbortSignal },
): Promise<void> {
  const { address } = accountOf(ctx);
  const { signal, onError, handlerTimeoutSeconds } = options;
  if (handlerTimeoutSeconds !== undefined) toInteger(handlerTimeoutSeconds, 'handler timeout in seconds', 1);
  const topic = await topicFacts(ctx, topicId);
  if (topic.owner !== address) {
    throw new AntennaError('NOT_TOPIC_OWNER', `Only ${topic.owner} can answer the deposits of topic ${topic.id}.`, {
      hint: "Serve it with the owner's wallet.",
    });
  }
  await waitForEarlierRun(ctx, address);

  const agent: Agent = { ...options, topic, handler, passed: new Set(), unposted: new Map() };
  while (!signal.aborted) {
    const worked = await work(ctx, agent).catch((error: unknown) => {
      if (!(error instanceof AntennaError) || error.code === 'NO_DEPLOYMENT') throw error;
      onError?.(error);
      return false;
    });
    if (!worked) await sleep(ctx.pollMs, signal);
  }
}
