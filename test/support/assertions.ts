import { expect } from 'chai';
import { AntennaError } from '../../sdk/core/errors';
import { sleep } from '../../sdk/core/time';

/** The AntennaError with this code that a promise rejects with, or that a function throws. */
export async function refusal(attempt, code: string): Promise<AntennaError> {
  const outcome = typeof attempt === 'function' ? (async () => attempt())() : attempt;
  const error = await outcome.then(
    () => expect.fail(`It succeeded, where ${code} was expected.`),
    (thrown) => thrown,
  );
  if (!(error instanceof AntennaError)) throw error;
  expect(error.code, error.message).to.equal(code);
  return error;
}

/** Waits until `look` gives something. Mocha's timeout is the only deadline. */
export async function until(look) {
  for (let tries = 0; tries < 6000; tries++) {
    const found = await look();
    if (found) return found;
    await sleep(10);
  }
  throw new Error(`Never came true: ${look}`);
}

export const texts = (messages) => messages.map(({ text }) => text);
