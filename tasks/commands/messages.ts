import { z } from 'zod';
import type { Progress, Retraction, TopicMessage } from '../../sdk';
import { orAfter } from '../../sdk/core/time';
import { AccessLevel, LIMITS } from '../../sdk/messaging/constants';
import { defineCommand } from '../command';
import { done } from '../layout';
import type { Session } from '../session';
import { type ChatLine, chatLine, contentArgs, contentFrom, sendOptionsFrom, withSpeakers } from './chat';
import { app, duration, inTopic, text, toggle, topic, whole } from './common';

const send = defineCommand({
  name: 'send',
  usage: '<app> <topic> [message]',
  summary: "Encrypt and send a message, paying the topic's fee if it has one",
  example: '1 1 "Hello, Antenna!"',
  effect: 'write',
  args: {
    app,
    topic,
    ...contentArgs,
    skipRefundCheck: toggle('Reply even to a message whose deposit was refunded'),
    wait: z.boolean().default(true).describe('Do not wait for it to be mined'),
  },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    const content = await contentFrom(session, args);
    const terms = await client.getSendTerms(topicId);
    const options = { ...sendOptionsFrom(args), terms };
    const sent = args.wait
      ? await client.sendMessage(topicId, content, options)
      : await client.sendMessage(topicId, content, { ...options, wait: false });
    const fee =
      terms.amount > 0n
        ? { ...terms, formattedAmount: await client.describeTokenAmount(terms.token, terms.amount) }
        : undefined;
    return { ...sent, topicId, chain: (await session.target()).name, fee };
  },
  print(result) {
    const paid = result.fee ? `, for ${result.fee.formattedAmount}` : '';
    const held = result.depositId === undefined ? '' : `, held in escrow as deposit ${result.depositId}`;
    return done(`Sent to topic ${result.topicId}${paid}${held}.`, result);
  },
});

const PROGRESS_INTERVAL_MS = 2000;

/** Says nothing during a quick read. */
function reportScan(session: Session): (progress: Progress) => void {
  let reportedAt = Date.now();
  return ({ found, wanted, fromBlock }) => {
    if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = Date.now();
    session.progress(`Found ${found} of ${wanted} messages; now at block ${fromBlock}.`);
  };
}

const read = defineCommand({
  name: 'read',
  usage: '<app> <topic>',
  summary: "Read and decrypt a topic's latest messages, oldest first",
  example: '1 1 --limit 10',
  effect: 'read',
  args: {
    app,
    topic,
    limit: whole('limit', `How many, up to ${LIMITS.read}`, 1, LIMITS.read).default(20),
    before: text("Read what came before this message's cursor, which --json shows").optional(),
    after: text('Read what came after this cursor, or from the start').optional(),
  },
  async run({ limit, before, after, ...args }, session) {
    const { client, appId, topicId, found } = await inTopic(session, args);
    const messages = await client.readMessages(topicId, { limit, before, after, onProgress: reportScan(session) });
    return withSpeakers({ client, appId, isPrivate: found.accessLevel === AccessLevel.PRIVATE }, messages);
  },
  print: (lines) => lines.map(chatLine).join('\n') || 'No messages.',
});

const subscribe = defineCommand({
  name: 'subscribe',
  usage: '<app> <topic>',
  summary: 'Print new messages as they arrive, until Ctrl-C',
  example: '1 1 --json',
  effect: 'read',
  args: { app, topic, after: text("Resume after this message's cursor, or replay from the start").optional() },
  async *run({ after, ...args }, session): AsyncGenerator<ChatLine<TopicMessage> | Retraction> {
    const { client, appId, topicId, found } = await inTopic(session, args);
    const chat = { client, appId, isPrivate: found.accessLevel === AccessLevel.PRIVATE };
    const onError = ({ reason }: { reason: string }): void => session.progress(`${reason} Trying again.`);
    const subscription = client.subscribe(topicId, { after, signal: session.signal, onError });
    await subscription.ready;
    session.progress(`Listening to topic ${topicId}. Press Ctrl-C to stop.`);

    for await (const event of subscription) {
      if (event.type === 'retracted') yield event;
      // A name is not worth ending the subscription for.
      else
        yield* await withSpeakers(chat, [event.message]).catch(() => [
          { ...event.message, nickname: null, isAgent: false, isPrivate: chat.isPrivate },
        ]);
    }
  },
  print: (event) =>
    'type' in event
      ? `A reorg withdrew the last ${event.messages.length || 'few'} message(s). Any that are mined again will follow.`
      : chatLine(event),
});

const WAIT_LIMIT = 50;

const wait = defineCommand({
  name: 'wait',
  usage: '<app> <topic>',
  summary: 'Wait for new messages, and give them with the cursor to go on from',
  example: '1 1 --timeout 5m --json',
  effect: 'read',
  args: {
    app,
    topic,
    after: text('The cursor that the last read or wait gave; without it, only messages from now on count').optional(),
    timeout: duration('How long to wait, in seconds').default(30),
  },
  async run({ timeout, ...args }, session) {
    const { client, appId, topicId, found } = await inTopic(session, args);
    const after = args.after ?? (await client.readMessages(topicId, { limit: 1 }))[0]?.cursor ?? 'start';
    // At least one look at the chain, however short the timeout.
    for await (const event of client.subscribe(topicId, {
      after,
      signal: orAfter(Math.max(1, timeout), session.signal),
    })) {
      if (event.type === 'retracted') return { messages: [], cursor: event.cursor, retracted: true };
      const all = [
        event.message,
        ...(await client.readMessages(topicId, { after: event.cursor, limit: WAIT_LIMIT - 1 })),
      ];
      const messages = await withSpeakers({ client, appId, isPrivate: found.accessLevel === AccessLevel.PRIVATE }, all);
      return { messages, cursor: messages.at(-1)?.cursor ?? after, retracted: false };
    }
    return { messages: [], cursor: after, retracted: false };
  },
  print: ({ messages, cursor, retracted }) =>
    messages.map(chatLine).join('\n') ||
    (retracted ? `A reorg withdrew what came after ${cursor}.` : 'No new messages.'),
});

export const messageCommands = [send, read, wait, subscribe];
