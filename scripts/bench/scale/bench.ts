import assert from 'node:assert/strict';
import { id, JsonRpcProvider, parseEther, type TransactionLike, Wallet } from 'ethers';
import { Antenna, type Deployment } from '../../../sdk';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { chunks } from '../../../sdk/core/lists';
import { deployContracts } from '../../../sdk/deploy';
import { BulkClient, bulkSigner } from '../../support/bulk';
import { inTurns, timed } from '../../support/measure';
import { CHAIN_ID, startAntenna } from '../../support/nodes';
import type { Server } from '../../support/programs';
import { mined } from '../../support/mined';

const SAMPLES = 15;
/** How many transactions wait in the pool at most, and how many go in one request. */
const [WAVE, BATCH] = [1000, 20];

/** One node on disk with the contracts deployed, and ways to fill it quickly. */
export class Bench {
  private readonly sign = bulkSigner(CHAIN_ID);
  private readonly funder = new Wallet(id('funder'));
  private walletCount = 0;

  private constructor(
    readonly folder: string,
    public node: Server,
    readonly addresses: Deployment,
  ) {}

  static async start(folder: string): Promise<Bench> {
    const node = await startAntenna(folder);
    const signer = devAccount(0).connect(new JsonRpcProvider(node.url, undefined, { cacheTimeout: -1 }));
    const bench = new Bench(folder, node, await deployContracts({ signer }));
    await mined(signer.sendTransaction({ to: bench.funder.address, value: parseEther('1000000') }));
    return bench;
  }

  /** A client with nothing in memory. The default wallet owns the apps. */
  client({ privateKey }: { privateKey: string } = devAccount(0)): Antenna {
    return new Antenna({ rpcUrl: this.node.url, privateKey, addresses: this.addresses });
  }

  async newWallets(count: number): Promise<Wallet[]> {
    const wallets = Array.from({ length: count }, () => new Wallet(id(`wallet ${this.walletCount++}`)));
    await this.sendAll(
      wallets.map(({ address }) => [this.funder, { to: address, value: parseEther('100'), gasLimit: 21_000 }]),
    );
    return wallets;
  }

  /** Only for wallets that have sent nothing any other way. */
  async sendAll(calls: [Wallet, TransactionLike][]): Promise<void> {
    const client = new BulkClient(this.node.url);
    for (const wave of chunks(calls, WAVE)) {
      const hashes = await client.send(
        wave.map(([wallet, call]) => this.sign(wallet, call)),
        BATCH,
      );
      assert.equal(
        (await client.batch<{ status: string }>('eth_getTransactionReceipt', hashes.slice(-1)))[0]?.status,
        '0x1',
      );
    }
    client.close();
  }

  async gasOf({ txHash }: { txHash: string }): Promise<number> {
    const client = new BulkClient(this.node.url);
    const [receipt] = await client
      .batch<{ gasUsed: string }>('eth_getTransactionReceipt', [txHash])
      .finally(() => client.close());
    return Number(receipt?.gasUsed);
  }

  /** From starting the process until it listens. */
  async restartMs(): Promise<number> {
    return typicalMs(async () => (this.node = await startAntenna(this.folder)), {
      before: () => this.node.stop(),
      samples: 9,
    });
  }
}

export async function typicalMs(
  task: () => Promise<unknown>,
  { before, samples = SAMPLES }: { before?: () => Promise<unknown>; samples?: number } = {},
): Promise<number> {
  const [ms = NaN] = await inTurns(samples, [async () => (await before?.(), timed(task))]);
  return ms;
}
