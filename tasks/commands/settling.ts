import { z } from 'zod';
import type { Content } from '../../sdk';
import { hexToBytes } from '../../sdk/core/bytes';
import { invalidInput } from '../../sdk/core/errors';
import { defineCommand } from '../command';
import { done } from '../layout';
import type { Session } from '../session';
import { contentFrom } from './chat';
import { inTopic, optionalApp as app, text, toggle, topic, whole } from './common';

const depositId = whole('deposit id', "The deposit's id");
const depositIds = z.array(depositId).describe('Up to 50 deposit ids');

async function responseFrom(
  session: Session,
  { payload, ...args }: { message?: string; data?: string; payload?: string },
): Promise<Content | Uint8Array> {
  if ([payload, args.message, args.data].filter((given) => given !== undefined).length !== 1) {
    throw invalidInput(
      'A response needs exactly one of --message, --data and --payload.',
      'Give --message "your answer".',
    );
  }
  if (payload !== undefined) return hexToBytes(payload);
  const content = await contentFrom(session, args);
  // Wrapped here, so that a message which happens to be hex is still encrypted.
  return typeof content === 'string' && content !== '' ? { text: content } : content;
}

const respond = defineCommand({
  name: 'escrow respond',
  usage: '<topic> <depositIds...>',
  summary: 'Post the answer to one or more deposits',
  example: '1 5 6 --message "Here is your answer" --release',
  effect: 'write',
  args: {
    app,
    topic,
    depositIds,
    message: text('The answer, which is encrypted for the topic; - reads it from standard input').optional(),
    data: text('A structured answer: JSON, @file or -').optional(),
    payload: text('Hex bytes, posted as they are').optional(),
    release: toggle('Collect the deposits in the same transaction'),
  },
  async run(args, session) {
    const response = await responseFrom(session, args);
    const { client, topicId } = await inTopic(session, args);
    const post = args.release ? client.respondAndRelease : client.respondToDeposits;
    return {
      ...(await post(topicId, response, args.depositIds)),
      topicId,
      depositIds: args.depositIds,
      released: args.release,
    };
  },
  print: (result) =>
    done(`Answered${result.released ? ' and collected' : ''} deposit(s) ${result.depositIds.join(', ')}.`, result),
});

const release = defineCommand({
  name: 'escrow release',
  usage: '<depositId>',
  summary: 'Pay out a deposit that was answered',
  example: '5',
  effect: 'write',
  args: { depositId, ref: whole('reference', 'A number of your own to keep with it').default(0) },
  async run(args, session) {
    const written = await (await session.client()).releaseDeposit(args.depositId, args.ref);
    return { ...written, depositId: args.depositId, messageRef: args.ref };
  },
  print: (result) => done(`Released deposit ${result.depositId}.`, result),
});

const releaseBatch = defineCommand({
  name: 'escrow release-batch',
  usage: '<depositIds...>',
  summary: 'Pay out several answered deposits, all or none',
  example: '5 6 7',
  effect: 'write',
  args: { depositIds },
  run: async (args, session) => ({
    ...(await (await session.client()).batchReleaseDeposits(args.depositIds)),
    ...args,
  }),
  print: (result) => done(`Released deposits ${result.depositIds.join(', ')}.`, result),
});

const refund = defineCommand({
  name: 'escrow refund',
  usage: '<depositId>',
  summary: 'Take back your deposit, once its deadline has passed with no answer',
  example: '1',
  effect: 'write',
  args: { depositId },
  run: async (args, session) => ({ ...(await (await session.client()).claimRefund(args.depositId)), ...args }),
  print: (result) => done(`Refunded deposit ${result.depositId}.`, result),
});

const refundBatch = defineCommand({
  name: 'escrow refund-batch',
  usage: '<depositIds...>',
  summary: 'Take back several deposits, all or none',
  example: '1 2 3',
  effect: 'write',
  args: { depositIds },
  run: async (args, session) => ({ ...(await (await session.client()).batchClaimRefunds(args.depositIds)), ...args }),
  print: (result) => done(`Refunded deposits ${result.depositIds.join(', ')}.`, result),
});

export const settlingCommands = [respond, release, releaseBatch, refund, refundBatch];
