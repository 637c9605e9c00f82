import { PassThrough } from 'node:stream';
import { z } from 'zod';
import type { Answered, Outcome } from '../../sdk';
import { hasCode } from '../../sdk/core/errors';
import { shortAddress } from '../../sdk/core/text';
import { orAfter } from '../../sdk/core/time';
import { answerWith } from '../answer-with';
import { defineCommand } from '../command';
import type { Session } from '../session';
import { bodyOf, contentArgs, contentFrom, sendOptionsFrom } from './chat';
import { app, duration, inTopic, toggle, topic, whole } from './common';

type Standing = Outcome | { status: 'pending'; depositId: number; answer: null };

const timeout = duration('Stop waiting after this long; the deposit stays').optional();

/** Waits for a deposit's outcome, which is `pending` if the user's patience ends first. */
async function standingOf(session: Session, depositId: number, seconds: number | undefined): Promise<Standing> {
  const client = await session.client();
  return client.waitForAnswer(depositId, { signal: orAfter(seconds, session.signal) }).catch((error: unknown) => {
    if (!hasCode(error, 'ABORTED') || session.signal.aborted) throw error;
    return { status: 'pending', depositId, answer: null };
  });
}

function printOutcome({ status, answer, depositId }: Standing): string {
  if (answer) return bodyOf(answer);
  if (status === 'pending') return `No answer yet. Go on with \`antenna escrow wait ${depositId}\`.`;
  return `No answer came in time. Deposit ${depositId} was refunded.`;
}

const ask = defineCommand({
  name: 'ask',
  usage: '<app> <topic> [message]',
  summary: 'Pay for a question, and print its answer or take the refund',
  example: '1 1 "Will it rain?" --max-fee 0.01',
  effect: 'write',
  args: { app, topic, ...contentArgs, timeout },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    const { txHash, depositId } = await client.payForAnswer(
      topicId,
      await contentFrom(session, args),
      sendOptionsFrom(args),
    );
    session.progress(`Paid deposit ${depositId}. Waiting for the answer.`);
    return { topicId, txHash, ...(await standingOf(session, depositId, args.timeout)) };
  },
  print: printOutcome,
});

const wait = defineCommand({
  name: 'escrow wait',
  usage: '<depositId>',
  summary: 'Wait for the answer to your deposit, or take its refund',
  example: '1',
  effect: 'write',
  args: { depositId: whole('deposit id', "The deposit's id"), timeout },
  run: (args, session) => standingOf(session, args.depositId, args.timeout),
  print: printOutcome,
});

const serve = defineCommand({
  name: 'serve',
  usage: '<app> <topic> -- <command...>',
  summary: "Answer a topic's paid questions with a program, and collect, until Ctrl-C",
  example: '1 1 -- python3 agent.py',
  effect: 'write',
  args: {
    app,
    topic,
    command: z.array(z.string()).describe('Gets each question on standard input, and prints the answer'),
    structured: toggle('Give the program the content as JSON, and read its answer as JSON'),
    timeout: duration('How long the program may take over one question').optional(),
  },
  async *run({ command, structured, ...args }, session): AsyncGenerator<Answered> {
    const { client, topicId } = await inTopic(session, args);
    const answers = new PassThrough({ objectMode: true });
    const agent = client.serve(topicId, answerWith(command, { structured, onStderr: session.progress }), {
      signal: session.signal,
      handlerTimeoutSeconds: args.timeout,
      onAnswer: (answered) => answers.write(answered),
      // A program that cannot start would let every question run out.
      onError: (error) =>
        hasCode(error.cause, 'COMMAND_NOT_FOUND') ? answers.destroy(error.cause) : session.progress(error.message),
    });
    agent.then(
      () => answers.end(),
      (error: unknown) => answers.destroy(error as Error),
    );
    session.progress(`Serving topic ${topicId}. Press Ctrl-C to stop.`);
    try {
      yield* answers as AsyncIterable<Answered>;
    } finally {
      await agent.stop().catch(() => undefined);
    }
  },
  print: ({ depositId, sender, formattedAmount }) =>
    `Answered deposit ${depositId} from ${shortAddress(sender)}: ${formattedAmount}.`,
});

export const questionCommands = [ask, wait, serve];
