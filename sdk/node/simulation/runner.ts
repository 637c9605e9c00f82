import { setImmediate as nextTurn } from 'node:timers/promises';
import { createLock } from '../../core/async';
import type { Host, Watchdog } from '../execution/evm';
import type { PortSession } from '../execution/port';
import type { Rules } from '../execution/rules';
import type { Job, Outcome } from './job';
import { runJob } from './run-job';
import { WorkerPool } from './worker-pool';

/** How long a job may hold the main thread before it is started over on a worker. */
const INLINE_MS = 40;

class TooHeavy extends Error {}

/** Runs a job on this thread, unless it proves heavy. Waiting for the port holds up nobody, so it does not count. */
function runInline(job: Job, rules: Rules, { port, ...host }: Host): Promise<Outcome> {
  let deadline: number | undefined;
  const call: PortSession['call'] = async (request) => {
    const start = performance.now();
    const answer = await (port as PortSession).call(request);
    deadline &&= deadline + performance.now() - start;
    return answer;
  };
  const watchdog: Watchdog = {
    check() {
      const now = performance.now();
      deadline ??= now + INLINE_MS;
      if (now > deadline) throw new TooHeavy();
    },
    beforeSlowPrecompile() {
      throw new TooHeavy();
    },
  };
  return runJob(job, rules, { ...host, port: port && { ...port, call } }, watchdog);
}

/** Decides where jobs run. Most take a millisecond, which is less than handing them to another thread would. */
export class Runner {
  private readonly workers: WorkerPool;
  private readonly turns = createLock();

  constructor(
    private readonly rules: Rules,
    maxWaiting: number,
  ) {
    this.workers = new WorkerPool(rules.config, maxWaiting);
  }

  /** Returns a function for the jobs of one request. Once one has proved heavy, the rest go straight to a worker. */
  session(host: Host, timeoutMs: number, signal: AbortSignal | undefined): (job: Job) => Promise<Outcome> {
    let heavy = false;
    return async (job) => {
      if (!heavy && !job.trace) {
        // One job for each turn of the event loop, however many are asked for, so blocks and /health get theirs.
        await this.turns(() => nextTurn());
        signal?.throwIfAborted();
        try {
          return await runInline(job, this.rules, host);
        } catch (error) {
          if (!(error instanceof TooHeavy)) throw error;
          heavy = true;
        }
      }
      return this.workers.run({ job, host, timeoutMs, signal });
    };
  }

  close(): Promise<void> {
    return this.workers.close();
  }
}
