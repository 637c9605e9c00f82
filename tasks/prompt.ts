import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { AntennaError } from '../sdk/core/errors';

export function canPrompt(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY;
}

/** Asks on the terminal. A secret is not echoed. */
export async function prompt(question: string, { isSecret = false } = {}): Promise<string> {
  const silence = new Writable({ write: (_chunk, _encoding, next) => next() });
  const terminal = createInterface({
    input: process.stdin,
    output: isSecret ? silence : process.stderr,
    terminal: true,
  });
  const cancelled = new Promise<never>((_, reject) => {
    terminal.once('close', () => reject(new AntennaError('ABORTED', 'Cancelled.', { hint: 'Nothing was changed.' })));
  });
  if (isSecret) process.stderr.write(question);
  try {
    return await Promise.race([terminal.question(question).catch(() => cancelled), cancelled]);
  } finally {
    terminal.close();
    if (isSecret) process.stderr.write('\n');
  }
}
