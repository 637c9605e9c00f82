// Measures the time from the start of `sendMessage` to a subscriber having the message, on `antenna node`.
import { once } from 'node:events';
import { JsonRpcProvider } from 'ethers';
import { WebSocket } from 'ws';
import { Antenna } from '../../../sdk';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { sleep } from '../../../sdk/core/time';
import { deployContracts } from '../../../sdk/deploy';
import { describeMachine, percentile, printTable } from '../../support/measure';
import { inFolder, startAntenna } from '../../support/nodes';
import { runScript } from '../../support/programs';

const MESSAGES = 300;
/** Uneven gaps, so that sends fall on every phase of a subscriber's polling. */
const gapMs = (index: number): number => 40 + ((index * 37) % 61);

async function measure(rpcUrl: string): Promise<string[][]> {
  const addresses = await deployContracts({ signer: devAccount(0).connect(new JsonRpcProvider(rpcUrl)) });
  const sender = new Antenna({ rpcUrl, addresses, privateKey: devAccount(0).privateKey });
  const { topicId } = await sender.createTopic((await sender.createApplication('Bench')).appId, 'Chat');

  const heardAt: Record<string, number[]> = {};
  const hearAs = (name: string): (() => number) => {
    const times: number[] = (heardAt[name] = []);
    return () => times.push(performance.now());
  };
  const stops = [
    new Antenna({ rpcUrl, addresses }).onMessage(topicId, hearAs('The SDK, as it polls by default: 200 ms')),
    new Antenna({ rpcUrl, addresses, pollMs: 20 }).onMessage(topicId, hearAs('The SDK with `pollMs: 20`')),
  ];
  const socket = new WebSocket(rpcUrl.replace('http', 'ws'));
  await Promise.all([once(socket, 'open'), ...stops.map(({ ready }) => ready)]);
  socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_subscribe', params: ['newHeads'] }));
  await once(socket, 'message');
  socket.on('message', hearAs('Its block, over a WebSocket'));

  const sentAt: number[] = [];
  for (let index = 0; index < MESSAGES; index++) {
    sentAt.push(performance.now());
    await sender.sendMessage(topicId, 'x'.repeat(200));
    await sleep(gapMs(index));
  }
  while (Object.values(heardAt).some((times) => times.length < MESSAGES)) await sleep(50);
  for (const stop of stops) stop();
  socket.close();

  return Object.entries(heardAt).map(([name, times]) => {
    const delays = times.map((time, index) => time - (sentAt[index] ?? NaN));
    return [name, ...[0.5, 0.99].map((share) => percentile(delays, share).toFixed(0))];
  });
}

runScript(() =>
  inFolder(async (folder) => {
    const node = await startAntenna(folder);
    const rows = await measure(node.url).finally(node.stop);
    console.log(`${describeMachine()}\n`);
    printTable(['Send to delivery', 'Median, ms', '99th percentile, ms'], rows);
  }),
);
