import { once } from 'node:events';
import type { Session } from '../session';

/**
 * Starts a server, gives its report as the command's one result, and stops it cleanly on Ctrl-C or SIGTERM.
 * If it has `stopped` by itself, the command fails with the cause.
 */
export async function* runUntilStopped<Report>(
  { signal }: Session,
  start: () => Promise<{ report: Report; stop: () => Promise<void>; stopped?: Promise<Error | undefined> }>,
): AsyncGenerator<Report> {
  const { report, stop, stopped } = await start();
  try {
    yield report;
    if (signal.aborted) return;
    const outcome = await Promise.race([once(signal, 'abort'), ...(stopped ? [stopped] : [])]);
    if (outcome instanceof Error) throw outcome;
  } finally {
    await stop();
  }
}
