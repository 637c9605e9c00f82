import { transactionLogs } from '../chain/logs';
import { chainTime } from '../chain/rpc';
import { logsOf, type Mined } from '../chain/writes';
import { AntennaError, hasCode } from '../core/errors';
import type { Id } from '../core/inputs';
import { sleep } from '../core/time';
import { DepositStatus } from './constants';
import type { Context } from './context';
import type { DepositRecord } from './deposit-records';
import { countdown, depositRecord } from './deposits';
import { claimRefund } from './escrow';
import { edgeBefore, headOf, incomplete, walkBack } from './history';
import { messageAfter, type Posted, postedIn } from './message-logs';
import { type Message, openMessages } from './opening';
import type { Content } from './sealing';
import { sendMessage, type SendOptions } from './send';
import { isPassing } from './subscribe';
import { getSendTerms } from './terms';
import { topicFacts } from './topic-facts';
import { rulesOf } from './topic-rules';

export interface AskOptions extends Omit<SendOptions, 'wait'> {
  /** Stops the waiting. The deposit stays, and `waitForAnswer` takes it up again. */
  signal?: AbortSignal;
  /** Called once the question is paid. Keep the id if the process might die while it waits. */
  onPaid?: (paid: Mined & { depositId: number }) => void;
}

export type Outcome =
  | { status: 'answered'; depositId: number; answer: Message }
  /** `refundTxHash` is null if the refund was taken elsewhere. */
  | { status: 'refunded'; depositId: number; answer: null; refundTxHash: string | null };

/** The post that the escrow bound to the deposit, if it is in this transaction. A `replyTo` alone proves nothing. */
async function boundPost(ctx: Context, txHash: string, depositId: number): Promise<Posted | undefined> {
  const logs = await transactionLogs(ctx.rpc, txHash);
  const responses = logsOf(logs, ctx.escrow, ctx.escrow.filters.DepositResponseRecorded);
  const response = responses.find(({ topics }) => Number(topics[1]) === depositId);
  return response && messageAfter(response, postedIn(ctx, logs));
}

/** Walks back from the head, where a fresh answer is, through the owner's messages within the deposit's lifetime. */
async function findAnswer(ctx: Context, deposit: DepositRecord): Promise<Message> {
  const { topicId, recipient, depositedAt } = deposit;
  const { deadline } = countdown(deposit, depositedAt);
  for (let edge = await headOf(ctx, topicId), wanted = 1; ; wanted = Math.min(wanted * 4, 256)) {
    const entries = await walkBack(ctx, { topicId, wanted }, edge);
    for (const { sender, timestamp, txHash } of [...entries].reverse()) {
      const mayAnswer = sender === recipient && timestamp >= depositedAt && (timestamp <= deadline || !ctx.extended);
      const post = mayAnswer ? await boundPost(ctx, txHash, deposit.id) : undefined;
      if (!post) continue;
      const [answer] = await openMessages(ctx, await topicFacts(ctx, topicId), [post], await rulesOf(ctx, topicId));
      return answer as Message;
    }
    if (!entries[0] || entries[0].timestamp < depositedAt) throw incomplete(topicId);
    edge = edgeBefore(entries[0]);
  }
}

async function settle(ctx: Context, depositId: Id): Promise<Outcome | undefined> {
  const [deposit, now] = await Promise.all([depositRecord(ctx, depositId), chainTime(ctx.rpc)]);
  const refunded = { status: 'refunded', depositId: deposit.id, answer: null } as const;
  if (deposit.status === DepositStatus.Refunded) return { ...refunded, refundTxHash: null };
  if (deposit.hasResponse) return { status: 'answered', depositId: deposit.id, answer: await findAnswer(ctx, deposit) };
  if (!countdown(deposit, now).expired) return undefined;
  return { ...refunded, refundTxHash: (await claimRefund(ctx, deposit.id)).txHash };
}

/** A refund that is refused because the chain moved meanwhile. The next look tells which way. */
const RACES = ['TIMEOUT_NOT_EXPIRED', 'ALREADY_RESOLVED', 'ALREADY_RESPONDED'] as const;

/** Waits for the answer bound to one of this wallet's deposits, and takes the refund if the deadline comes first. */
export async function waitForAnswer(
  ctx: Context,
  depositId: Id,
  { signal }: { signal?: AbortSignal } = {},
): Promise<Outcome> {
  while (!signal?.aborted) {
    const outcome = await settle(ctx, depositId).catch((error: unknown) => {
      if (isPassing(error) || hasCode(error, ...RACES)) return undefined;
      throw error;
    });
    if (outcome) return outcome;
    await sleep(ctx.pollMs, signal);
  }
  throw new AntennaError(
    'ABORTED',
    `Stopped waiting for the answer to deposit ${depositId}, which is still in escrow.`,
    {
      hint: `Go on with \`antenna escrow wait ${depositId}\`, or \`waitForAnswer\` in the SDK.`,
    },
  );
}

/** The first half of `ask`: sends a question only if its fee goes into escrow. `waitForAnswer` is the second. */
export async function payForAnswer(
  ctx: Context,
  topicId: Id,
  content: Content,
  options: Omit<SendOptions, 'wait'> = {},
): Promise<Mined & { depositId: number }> {
  const topic = await topicFacts(ctx, topicId);
  const terms = options.terms ?? (await getSendTerms(ctx, topic.id));
  if (terms.amount === 0n || terms.escrowTimeout === 0) {
    throw new AntennaError('NOT_ESCROWED', `This wallet's messages to topic ${topic.id} make no deposit to answer.`, {
      hint: 'Nothing was sent. The topic needs a fee and escrow, and its owner and admins pay no fee.',
    });
  }
  const { txHash, blockNumber, depositId } = await sendMessage(ctx, topic.id, content, {
    ...options,
    terms,
    wait: true,
  });
  if (depositId === undefined || blockNumber === null) {
    throw new AntennaError('NOT_ESCROWED', `The question was sent in ${txHash}, but the topic made no deposit of it.`, {
      hint: 'Its terms changed meanwhile. Look for an answer with `antenna read`.',
    });
  }
  return { txHash, blockNumber, depositId };
}

/** Pays for a question, waits for the answer bound to its deposit, and takes the refund if none comes in time. */
export async function ask(
  ctx: Context,
  topicId: Id,
  content: Content,
  options: AskOptions = {},
): Promise<Outcome & { txHash: string }> {
  const paid = await payForAnswer(ctx, topicId, content, options);
  options.onPaid?.(paid);
  return { txHash: paid.txHash, ...(await waitForAnswer(ctx, paid.depositId, options)) };
}
