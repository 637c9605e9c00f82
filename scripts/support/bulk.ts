import { Agent, type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { Transaction, type TransactionLike, type Wallet } from 'ethers';
import { chunks } from '../../sdk/core/lists';
import { sleep } from '../../sdk/core/time';

const FEES = { maxFeePerGas: 10n ** 11n, maxPriorityFeePerGas: 10n ** 9n };

/** Signs for wallets that have sent nothing else, and counts their nonces. */
export function bulkSigner(chainId: number): (wallet: Wallet, fields: TransactionLike) => string {
  const nonces = new Map<Wallet, number>();
  return (wallet, fields) => {
    const nonce = nonces.get(wallet) ?? 0;
    nonces.set(wallet, nonce + 1);
    const tx = Transaction.from({ type: 2, chainId, nonce, ...FEES, ...fields });
    tx.signature = wallet.signingKey.sign(tx.unsignedHash);
    return tx.serialized;
  };
}

/** A client with as little overhead as possible, since it shares the machine with the node. */
export class BulkClient {
  private readonly agent = new Agent({ keepAlive: true });

  /** @param minesByHand For a node that makes a block only when asked. */
  constructor(
    private readonly url: string,
    private readonly minesByHand = false,
  ) {}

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
    for (const batch of chunks(raws, batchSize)) {
      hashes.push(...(await this.batch<string>('eth_sendRawTransaction', batch)));
      if (this.minesByHand) await this.batch('anvil_mine', [1]);
    }
    // Nonces keep order, so once each sender's last receipt exists, they all do.
    const lastOnes = hashes.slice(-batchSize);
    while ((await this.batch('eth_getTransactionReceipt', lastOnes)).includes(null)) await sleep(1);
    return hashes;
  }

  close(): void {
    this.agent.destroy();
  }
}
