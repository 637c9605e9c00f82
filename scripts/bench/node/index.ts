// Puts the same load on `antenna node` and on `hardhat node`, turn about, and prints the medians and their ratios.
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../../sdk/core/errors';
import { type LoadResult, median, runLoad } from './load';
import { CHAIN_ID, type Peer, startAntenna, startHardhat } from './peers';
import { type Workload, signWorkload } from './workload';

type Figures = LoadResult & { peakMb: number };

const ROUNDS = 3;
const SIZE = { transactions: 2000, senders: 20, samples: 30 };
const TARGET = { messageRatio: 0.6, peakMb: 350 };
const ROWS: [keyof Figures, string][] = [
  ['messagesPerSecond', 'Chat messages a second'],
  ['transfersPerSecond', 'Transfers a second'],
  ['latencyMs', 'Send to receipt, ms'],
  ['getLogsMs', `Fetch ${SIZE.transactions} logs, ms`],
  ['peakMb', 'Peak memory, MB'],
];

async function measure(start: (folder: string) => Promise<Peer>, workload: Workload): Promise<Figures> {
  // Not the system's temporary folder: that is often in memory, where syncing costs nothing.
  await mkdir('cache', { recursive: true });
  const folder = await mkdtemp(join(process.cwd(), 'cache', 'bench-node-'));
  let peer: Peer | undefined;
  try {
    peer = await start(folder);
    return { ...(await runLoad(peer.url, workload)), peakMb: await peer.peakMb() };
  } finally {
    await peer?.stop();
    await rm(folder, { recursive: true });
  }
}

async function main(): Promise<void> {
  const workload = signWorkload(CHAIN_ID, SIZE);
  const [ours, theirs] = [[] as Figures[], [] as Figures[]];
  for (let round = 1; round <= ROUNDS; round++) {
    console.error(`Round ${round} of ${ROUNDS}`);
    ours.push(await measure(startAntenna, workload));
    theirs.push(await measure(startHardhat, workload));
  }

  const typical = (runs: Figures[], figure: keyof Figures): number => median(runs.map((run) => run[figure]));
  const ratio = (figure: keyof Figures): number => typical(ours, figure) / typical(theirs, figure);
  console.log(
    `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown CPU'}\n`,
  );
  console.log('| | antenna node | hardhat node | Ratio |\n|---|--:|--:|--:|');
  for (const [figure, label] of ROWS) {
    const cells = [ours, theirs].map((runs) => typical(runs, figure).toFixed(figure === 'latencyMs' ? 1 : 0));
    console.log(`| ${label} | ${cells.join(' | ')} | ${ratio(figure).toFixed(2)} |`);
  }

  if (ratio('messagesPerSecond') < TARGET.messageRatio || typical(ours, 'peakMb') >= TARGET.peakMb) {
    throw new Error(`The target is ${TARGET.messageRatio} times Hardhat's chat rate, in under ${TARGET.peakMb} MB.`);
  }
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
