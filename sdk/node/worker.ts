import type { Logger } from 'pino';
import { AntennaError } from '../core/errors';
import { backoffMs, sleep } from '../core/time';

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;

/** One round of work. It resolves to true if there is more to do at once. */
export type Step = (signal: AbortSignal) => Promise<boolean>;

/** Repeats a step in the background: on an interval while it succeeds, and with exponential backoff while it fails. */
export class Worker {
  /** The code of the last round's error, or null if it succeeded. Unlike the error's text, it is fit for `/health`. */
  problem: string | null = null;
  private readonly stopping = new AbortController();
  private waking = new AbortController();
  private running: Promise<void> | undefined;

  constructor(
    private readonly step: Step,
    private readonly intervalMs: number,
    private readonly logger: Logger,
    private readonly longestRetryMs = Math.min(LONGEST_RETRY_MS, 20 * intervalMs),
  ) {}

  start(): void {
    this.running ??= this.run(this.stopping.signal);
  }

  /** Starts the next round now, or as soon as this one ends. */
  wake(): void {
    this.waking.abort();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    await this.running;
  }

  private async run(signal: AbortSignal): Promise<void> {
    for (let failures = 0; !signal.aborted;) {
      this.waking = new AbortController();
      let waitMs: number;
      try {
        waitMs = (await this.step(signal)) ? 0 : this.intervalMs;
        if (failures > 0) this.logger.info('working again');
        [failures, this.problem] = [0, null];
      } catch (error) {
        this.report(error);
        waitMs = backoffMs(failures++, Math.min(FIRST_RETRY_MS, this.intervalMs), this.longestRetryMs);
      }
      await sleep(waitMs, this.waking.signal);
    }
  }

  private report(err: unknown): void {
    if (this.stopping.signal.aborted) return;
    const problem = codeOf(err);
    if (!(err instanceof AntennaError)) this.logger.error({ err }, 'failed, and will try again');
    else this.logger[problem === this.problem ? 'debug' : 'warn']({ code: problem }, err.message);
    this.problem = problem;
  }
}

export function codeOf(error: unknown): string {
  return error instanceof AntennaError ? error.code : 'UNEXPECTED';
}
