import { Agent, type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { sleep } from '../../../sdk/core/time';
import type { Workload } from './workload';

interface Receipt {
  status: string;
  blockNumber: string;
}

export interface LoadResult {
  transfersPerSecond: number;
  messagesPerSecond: number;
  /** The median time from sending one message to holding its receipt. */
  latencyMs: number;
  /** The median time to fetch the logs of all the messages. */
  getLogsMs: number;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) / 2)] ?? NaN;
}

function chunks<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

async function timed(task: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await task();
  return performance.now() - start;
}

/** A client with as little overhead as possible, since it shares the machine with the node. */
class Client {
  private readonly agent = new Agent({ keepAlive: true });

  constructor(private readonly url: string) {}

  /** Calls `method` once for each parameter, in one batch. */
  async batch<Result>(method: string, params: unknown[]): Promise<Result[]> {
    const body = JSON.stringify(params.map((param, id) => ({ jsonrpc: '2.0', id, method, params: [param] })));
    const options = { method: 'POST', agent: this.agent, headers: { 'content-type': 'application/json' } };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(this.url, options, resolve).on('error', reject).end(body);
    });
    const replies = (await json(response)) as { id: number; result: Result; error?: { message: string } }[];
    const failure = replies.find(({ error }) => error)?.error;
    if (failure) throw new Error(`${method}: ${failure.message}`);
    return replies.sort((a, b) => a.id - b.id).map(({ result }) => result);
  }

  /** Sends in batches, each with one transaction from every sender, and waits until all are in blocks. */
  async send(raws: string[], batchSize: number): Promise<string[]> {
    const hashes: string[] = [];
    for (const batch of chunks(raws, batchSize))
      hashes.push(...(await this.batch<string>('eth_sendRawTransaction', batch)));
    // Nonces keep order, so once each sender's last receipt exists, they all do.
    const lastOnes = hashes.slice(-batchSize);
    while ((await this.batch<Receipt | null>('eth_getTransactionReceipt', lastOnes)).includes(null)) await sleep(1);
    return hashes;
  }

  close(): void {
    this.agent.destroy();
  }
}

/** Runs a workload against a new chain, and checks every receipt and log. */
export async function runLoad(url: string, workload: Workload): Promise<LoadResult> {
  const client = new Client(url);

  async function throughput(raws: string[]): Promise<{ perSecond: number; receipts: Receipt[] }> {
    let hashes: string[] = [];
    const ms = await timed(async () => (hashes = await client.send(raws, workload.senders)));
    const receipts: (Receipt | null)[] = [];
    for (const batch of chunks(hashes, 100))
      receipts.push(...(await client.batch<Receipt>('eth_getTransactionReceipt', batch)));
    if (receipts.some((receipt) => receipt?.status !== '0x1')) throw new Error('A receipt is missing or failed.');
    return { perSecond: (raws.length / ms) * 1000, receipts: receipts as Receipt[] };
  }

  await client.send(workload.setup, 1);
  const transfers = await throughput(workload.transfers);
  const messages = await throughput(workload.messages);

  const filter = { address: workload.contract, fromBlock: transfers.receipts.at(-1)?.blockNumber };
  const fetchLogs = async (): Promise<void> => {
    const [logs = []] = await client.batch<unknown[]>('eth_getLogs', [filter]);
    if (logs.length !== workload.messages.length) throw new Error(`eth_getLogs returned ${logs.length} logs.`);
  };
  const logTimes = [await timed(fetchLogs), await timed(fetchLogs), await timed(fetchLogs)];

  const latencies: number[] = [];
  for (const raw of workload.singles) latencies.push(await timed(() => client.send([raw], 1)));
  client.close();
  return {
    transfersPerSecond: transfers.perSecond,
    messagesPerSecond: messages.perSecond,
    latencyMs: median(latencies),
    getLogsMs: median(logTimes),
  };
}
