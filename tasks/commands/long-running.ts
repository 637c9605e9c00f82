import { once } from 'node:events';
import type { Session } from '../session';

/** Starts a server, gives its report as the command's one result, and stops it cleanly on Ctrl-C or SIGTERM. */
export async function* runUntilStopped<Report>(
  { signal }: Session,
  start: () => Promise<{ report: Report; stop: () => Promise<void> }>,
): AsyncGenerator<Report> {
  const { report, stop } = await start();
  try {
    yield report;
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await stop();
  }
}
