import { chunks } from '../../../sdk/core/lists';
import { BulkClient } from '../../support/bulk';
import { inTurns, median, timed } from '../../support/measure';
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

/** Runs a workload against a new chain, and checks every receipt and log. */
export async function runLoad(url: string, workload: Workload, minesByHand?: boolean): Promise<LoadResult> {
  const client = new BulkClient(url, minesByHand);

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
  const [getLogsMs = NaN] = await inTurns(7, [() => timed(fetchLogs)]);

  const latencies: number[] = [];
  for (const raw of workload.singles) latencies.push(await timed(() => client.send([raw], 1)));
  client.close();
  return {
    transfersPerSecond: transfers.perSecond,
    messagesPerSecond: messages.perSecond,
    latencyMs: median(latencies),
    getLogsMs,
  };
}
