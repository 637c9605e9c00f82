import assert from 'node:assert/strict';
import { JsonRpcProvider } from 'ethers';
import { Antenna, type Cursor, type TopicMessage } from '../../sdk';
import { devAccount } from '../../sdk/core/dev-accounts';
import { sleep } from '../../sdk/core/time';
import { deployContracts } from '../../sdk/deploy';
import { parseCursor } from '../../sdk/messaging/cursor';
import { AntennaRegistry__factory } from '../../sdk/typechain';
import { startAnvil } from '../support/anvil';
import { startProxy } from '../support/rpc-proxy';
import { type FaultCounts, faultyEndpoint, type Random, seeded } from './faults';

export interface Report extends FaultCounts {
  messages: number;
  reorgs: number;
  retractions: number;
  restarts: number;
}

const WRITERS = [1, 2, 3, 4];
const MAX_BURST = 24;
const REORG_CHANCE = 0.2;
const RESTART_CHANCE = 0.02;
const CATCH_UP_MS = 120_000;

/** A subscriber as an app would write one: it keeps a list and a cursor, and is restarted now and then. */
class Listener {
  readonly heard: TopicMessage[] = [];
  private cursor: Cursor = 'start';

  async run(
    newClient: () => Antenna,
    topicId: number,
    random: Random,
    report: Report,
    signal: AbortSignal,
  ): Promise<void> {
    for (; !signal.aborted; report.restarts++) {
      for await (const event of newClient().subscribe(topicId, { after: this.cursor, signal })) {
        this.cursor = event.cursor;
        if (event.type === 'retracted') {
          report.retractions++;
          this.heard.splice(parseCursor(topicId, event.cursor).sequence);
        } else {
          assert.equal(event.message.sequence, this.heard.push(event.message), 'A message came out of turn.');
        }
        if (random() < RESTART_CHANCE) break;
      }
    }
  }

  async reach(txHash: string | undefined, running: Promise<void>): Promise<void> {
    const deadline = Date.now() + CATCH_UP_MS;
    while (this.heard.at(-1)?.txHash !== txHash) {
      assert.ok(Date.now() < deadline, 'The subscriber never caught up.');
      await Promise.race([sleep(5), running]);
    }
  }
}

async function play(chainUrl: string, rpcUrl: string, seed: number, report: Report): Promise<void> {
  const random = seeded(seed);
  const provider = new JsonRpcProvider(chainUrl, undefined, { cacheTimeout: -1 });
  const addresses = await deployContracts({ signer: devAccount(0).connect(provider) });
  const clientAt = (url: string, account = 0): Antenna =>
    new Antenna({ rpcUrl: url, privateKey: devAccount(account).privateKey, addresses, pollMs: 10 });
  const owner = clientAt(chainUrl);
  const { topicId } = await owner.createTopic((await owner.createApplication('Simulation')).appId, 'Chat');
  await provider.send('anvil_mine', [5]);

  const registry = AntennaRegistry__factory.connect(addresses.registry, provider);
  const hashesFrom = async (block: number): Promise<string[]> =>
    (await registry.queryFilter(registry.filters.MessageSent(topicId), block)).map(
      ({ transactionHash }) => transactionHash,
    );
  const writers = WRITERS.map((account) => clientAt(rpcUrl, account));
  const burst = (texts: string[]): Promise<unknown> =>
    Promise.all(texts.map(async (text, index) => writers[index % writers.length]?.sendMessage(topicId, text)));

  const [listener, stop] = [new Listener(), new AbortController()];
  const listening = listener.run(() => clientAt(rpcUrl), topicId, seeded(seed + 2), report, stop.signal);
  listening.catch(() => undefined); // `reach` throws it.
  try {
    const sent = Array.from({ length: report.messages }, (_, index) => `Message ${index}`);
    for (let next = 0; next < sent.length;) {
      const size = Math.ceil(random() * MAX_BURST);
      if (random() < REORG_CHANCE) {
        const [snapshot, block] = [
          (await provider.send('evm_snapshot', [])) as string,
          await provider.getBlockNumber(),
        ];
        await burst(Array<string>(size).fill('Reorganised away'));
        if (random() < 0.7) await listener.reach((await hashesFrom(block)).at(-1), listening);
        await provider.send('evm_revert', [snapshot]);
        report.reorgs++;
      }
      await burst(sent.slice(next, (next += size)));
    }

    const onChain = await hashesFrom(0);
    await listener.reach(onChain.at(-1), listening);
    const reader = clientAt(rpcUrl);
    const read = await reader.readMessages(topicId, { limit: sent.length + 1 });
    // A backend that lags tells the topic as it was a few blocks ago. The rest must follow from its last cursor.
    for (let tries = 0; read.length < onChain.length && tries < 10; tries++) {
      read.push(...(await reader.readMessages(topicId, { after: read.at(-1)?.cursor })));
    }
    for (const messages of [listener.heard, read]) {
      assert.deepEqual(
        messages.map(({ txHash }) => txHash),
        onChain,
        "The messages are not the chain's, in its order.",
      );
      assert.deepEqual(messages.map(({ text }) => text).sort(), sent.toSorted(), 'A message is lost or doubled.');
    }
  } finally {
    stop.abort();
    await listening;
    provider.destroy();
  }
}

/**
 * Sends and follows messages through a faulty endpoint while the chain reorganises, and throws if one is lost, doubled
 * or out of order. The seed fixes the draws; which request meets which fault also depends on timing.
 */
export async function simulate(seed: number, messages: number): Promise<Report> {
  const report = {
    messages,
    dropped: 0,
    rateLimited: 0,
    rangeLimited: 0,
    lagging: 0,
    reorgs: 0,
    retractions: 0,
    restarts: 0,
  };
  const anvil = await startAnvil();
  const proxy = await startProxy(anvil.url, faultyEndpoint(seeded(seed + 1), report));
  await play(anvil.url, proxy.url, seed, report).finally(() => Promise.all([proxy.stop(), anvil.stop()]));
  return report;
}
