import { PassThrough } from 'node:stream';
import { z } from 'zod';
import type { Answered, Outcome } from '../../sdk';
import { hasCode } from '../../sdk/core/errors';
import { answerWith } from '../answer-with';
import { defineCommand } from '../command';
import { shortAddress } from '../layout';
import { bodyOf, contentArgs, contentFrom, sendOptionsFrom } from './chat';
import { app, duration, inTopic, toggle, topic, whole } from './common';

function printOutcome({ answer, depositId }: Outcome): string {
  return answer ? bodyOf(answer) : `No answer came in time. Deposit ${depositId} was refunded.`;
}

const ask = defineCommand({
  name: 'ask',
  usage: '<app> <topic> [message]',
  summary: 'Pay for a question, and print its answer or take the refund',
  example: '1 1 "Will it rain?" --max-fee 0.01',
  effect: 'write',
  args: { app, topic, ...contentArgs },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    const outcome = await client.ask(topicId, await contentFrom(session, args), {
      ...sendOptionsFrom(args),
      signal: session.signal,
      onPaid: ({ depositId }) => session.progress(`Paid deposit ${depositId}. Waiting for the answer.`),
    });
    return { topicId, ...outcome };
  },
  print: printOutcome,
});

const wait = defineCommand({
  name: 'escrow wait',
  usage: '<depositId>',
  summary: 'Wait for the answer to your deposit, or take its refund',
  example: '1',
  effect: 'write',
  args: { depositId: whole('deposit id', "The deposit's id") },
  run: async ({ depositId }, session) => (await session.client()).waitForAnswer(depositId, { signal: session.signal }),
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
  async *run({ command, structured, timeout, ...args }, session): AsyncGenerator<Answered> {
    const { client, topicId } = await inTopic(session, args);
    const answers = new PassThrough({ objectMode: true });
    const agent = client.serve(topicId, answerWith(command, { structured, onStderr: session.progress }), {
      signal: session.signal,
      handlerTimeoutSeconds: timeout,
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
