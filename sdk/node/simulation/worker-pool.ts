import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { RpcCode, RpcError, limitExceeded, refused } from '../errors';
import type { Host } from '../execution/evm';
import type { ChainConfig } from '../execution/rules';
import type { Job, Outcome } from './job';
import { type FromWorker, type ToWorker, answer } from './worker-protocol';

const MAX_WORKERS = Math.min(4, Math.max(1, availableParallelism() - 1));
const WORKER_HEAP_MB = 512;
const IDLE_MS = 60_000;

const ENTRY = join(__dirname, `worker${extname(__filename)}`);
// Run from source, a thread needs a TypeScript loader of its own.
const EXEC_ARGV = ENTRY.endsWith('.ts') ? ['--require', 'ts-node/register/transpile-only'] : [];

export interface WorkOrder {
  job: Job;
  host: Host;
  timeoutMs: number;
  signal: AbortSignal | undefined;
}

/** Threads for heavy jobs. They start when first needed and end when idle, so most nodes never have one. */
export class WorkerPool {
  private readonly alive = new Set<Worker>();
  private readonly idle: { worker: Worker; retirement: NodeJS.Timeout }[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;
  private closed = false;

  constructor(
    private readonly config: ChainConfig,
    private readonly maxWaiting: number,
  ) {}

  async run(order: WorkOrder): Promise<Outcome> {
    if (this.busy < MAX_WORKERS) this.busy++;
    else if (this.waiting.length < this.maxWaiting) await new Promise<void>((resolve) => this.waiting.push(resolve));
    else throw limitExceeded(`server is busy: ${this.maxWaiting} heavy calls are waiting, try again later`);

    try {
      order.signal?.throwIfAborted();
      if (this.closed) throw refused('the node is stopping');
      const worker = await this.take();
      return await this.work(worker, order).finally(() => this.rest(worker));
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.alive].map((worker) => this.end(worker)));
  }

  private async take(): Promise<Worker> {
    const rested = this.idle.pop();
    clearTimeout(rested?.retirement);
    if (rested && this.alive.has(rested.worker)) return rested.worker;

    const resourceLimits = { maxOldGenerationSizeMb: WORKER_HEAP_MB };
    const worker = new Worker(ENTRY, { workerData: this.config, execArgv: EXEC_ARGV, resourceLimits });
    this.alive.add(worker);
    const exited = new AbortController();
    worker.on('error', () => this.alive.delete(worker)).on('exit', () => exited.abort());
    await once(worker, 'message', { signal: exited.signal }).catch((error: unknown) => {
      throw this.closed ? refused('the node is stopping') : error;
    });
    return worker;
  }

  private rest(worker: Worker): void {
    if (!this.alive.has(worker)) return;
    this.idle.push({ worker, retirement: setTimeout(() => void this.end(worker), IDLE_MS).unref() });
  }

  private async end(worker: Worker): Promise<void> {
    this.alive.delete(worker);
    await worker.terminate();
  }

  private work(worker: Worker, { job, host, timeoutMs, signal }: WorkOrder): Promise<Outcome> {
    const send = (message: ToWorker): void => worker.postMessage(message);
    let cleanUp = (): void => undefined;
    let hostFailure: Error | undefined;

    return new Promise<Outcome>((resolve, reject) => {
      // The EVM cannot be interrupted, so the thread goes with the job.
      const abandon = (why: string): void => {
        void this.end(worker);
        reject(new RpcError(RpcCode.Refused, `execution aborted (${why})`));
      };
      const onAbort = (): void => abandon('the request ended');
      const onExit = (): void => abandon(this.closed ? 'the node is stopping' : 'out of memory');
      const onMessage = (message: FromWorker): void => {
        if (message.type === 'done') resolve(message.outcome);
        if (message.type === 'failed') {
          const { rpcCode, message: text } = message;
          reject(hostFailure ?? (rpcCode === undefined ? new Error(text) : new RpcError(rpcCode, text)));
        }
        if (message.type !== 'question') return;
        answer(host, message.question).then(
          (value) => send({ type: 'answer', value }),
          (error: unknown) => {
            hostFailure = error as Error;
            send({ type: 'no-answer' });
          },
        );
      };

      const timer = setTimeout(abandon, timeoutMs, `timeout = ${timeoutMs / 1000}s`);
      signal?.addEventListener('abort', onAbort);
      worker.on('message', onMessage).on('exit', onExit);
      cleanUp = () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
        worker.off('message', onMessage).off('exit', onExit);
      };
      send({ type: 'job', job, portAddresses: host.port?.addresses });
    }).finally(() => cleanUp());
  }
}
