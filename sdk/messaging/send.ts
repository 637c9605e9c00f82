import { transactionLogs } from '../chain/logs';
import { writeAndPay } from '../chain/tokens';
import type { WriteOptions, Written } from '../chain/writes';
import { AntennaError } from '../core/errors';
import { type Id, toId, toTxHash } from '../core/inputs';
import type { MessageFields } from '../crypto/messages';
import { DepositStatus } from './constants';
import type { Context } from './context';
import { depositIdIn } from './deposit-records';
import { getDepositStatus } from './deposits';
import { postedIn } from './message-logs';
import { openMessages } from './opening';
import { composeContent, type Content, sealContent } from './sealing';
import { type FeeCap, getSendTerms, type SendTerms, withinCap } from './terms';
import { topicFacts, type TopicFacts } from './topic-facts';

export interface SendOptions extends MessageFields, FeeCap, WriteOptions {
  /** Replies even to a message whose deposit was refunded. */
  skipRefundCheck?: boolean;
  /** Terms from `getSendTerms` that a user has agreed to. The contract refuses the message if they got worse. */
  terms?: SendTerms;
}

const PREVIEW_LENGTH = 100;

function previewOf(text: string): string {
  return text.slice(0, PREVIEW_LENGTH).replace(/\p{Surrogate}$/u, '');
}

/** Guards against answering a refunded message, and quotes the message if it is from this same topic. */
async function replyFields(ctx: Context, topic: TopicFacts, options: SendOptions): Promise<MessageFields> {
  const { replyTo, replyText, replyAuthor, skipRefundCheck } = options;
  const logs = replyTo === undefined ? [] : await transactionLogs(ctx.rpc, toTxHash(replyTo));
  if (logs.length === 0) return {};

  const depositId = skipRefundCheck ? null : depositIdIn(ctx, logs);
  if (depositId !== null && (await getDepositStatus(ctx, depositId)) === DepositStatus.Refunded) {
    throw new AntennaError('DEPOSIT_REFUNDED', 'Cannot reply: escrow deposit was refunded.', {
      hint: 'To reply unpaid, pass --skip-refund-check (`skipRefundCheck` in the SDK).',
    });
  }
  // Quoting across topics could carry private text into a public one.
  const posts = postedIn(ctx, logs).filter(({ topicId }) => topicId === topic.id);
  const [original] = await openMessages(ctx, topic, posts.slice(0, 1), undefined);
  return { replyText: replyText ?? previewOf(original?.text ?? ''), replyAuthor: replyAuthor ?? original?.sender };
}

/**
 * Encrypts and posts a message, and pays the topic's fee on the terms seen just now.
 * Resolves with `depositId` if the fee went into escrow.
 */
export async function sendMessage(
  ctx: Context,
  topicId: Id,
  content: Content,
  options: SendOptions = {},
): Promise<Written<{ depositId?: number }>> {
  const { registry } = ctx;
  const topic = await topicFacts(ctx, toId(topicId, 'topic'));
  const terms = await withinCap(ctx, options.terms ?? (await getSendTerms(ctx, topic.id)), options);
  const composed = composeContent(content, { ...options, ...(await replyFields(ctx, topic, options)) });
  const payload = await sealContent(ctx, topic, composed);

  const call = ctx.extended
    ? registry.sendMessageWithTerms.populateTransaction(
        topic.id,
        payload,
        terms.token,
        terms.amount,
        terms.escrowTimeout,
      )
    : registry.sendMessage.populateTransaction(topic.id, payload);
  return writeAndPay(ctx, call, terms, options, (receipt) => {
    const depositId = terms.escrowTimeout > 0 ? depositIdIn(ctx, receipt.logs) : null;
    return depositId === null ? {} : { depositId };
  });
}
