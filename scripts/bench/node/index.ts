// Puts the same load on `antenna node`, `hardhat node` and anvil, turn about, and prints the medians.
import { startAnvil } from '../../support/anvil';
import { describeMachine, median, printTable } from '../../support/measure';
import { CHAIN_ID, inFolder, memoryMb, startAntenna, startHardhat } from '../../support/nodes';
import { runScript, type Server } from '../../support/programs';
import { type LoadResult, runLoad } from './load';
import { signWorkload, type Workload } from './workload';

type Figures = LoadResult & { peakMb: number };

interface Peer {
  name: string;
  start: (folder: string) => Promise<Server>;
  minesByHand?: boolean;
}

const ROUNDS = 3;
const SIZE = { transactions: 2000, senders: 20, samples: 30 };
const PEERS: Peer[] = [
  { name: 'antenna node', start: startAntenna },
  { name: 'hardhat node', start: startHardhat },
  // With a block for each transaction, anvil takes minutes over this load.
  { name: 'anvil, manual mining', start: () => startAnvil(['--no-mining']), minesByHand: true },
];
const ROWS: [keyof Figures, string][] = [
  ['messagesPerSecond', 'Chat calls a second'],
  ['transfersPerSecond', 'Transfers a second'],
  ['latencyMs', 'Send to receipt, ms'],
  ['getLogsMs', 'Fetch 2,000 logs, ms'],
  ['peakMb', 'Peak memory, MB'],
];

function measure({ start, minesByHand }: Peer, workload: Workload): Promise<Figures> {
  return inFolder(async (folder) => {
    const node = await start(folder);
    try {
      return { ...(await runLoad(node.url, workload, minesByHand)), peakMb: await memoryMb(node, 'VmHWM') };
    } finally {
      await node.stop();
    }
  });
}

runScript(async () => {
  const workload = signWorkload(CHAIN_ID, SIZE);
  const runs = PEERS.map((): Figures[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, peer] of PEERS.entries()) runs[index]?.push(await measure(peer, workload));
  }

  const medians = (figure: keyof Figures): number[] => runs.map((rounds) => median(rounds.map((run) => run[figure])));
  console.log(`${describeMachine()}\n`);
  printTable(
    ['', ...PEERS.map(({ name }) => name)],
    ROWS.map(([figure, label]) => [
      label,
      ...medians(figure).map((value) => value.toFixed(figure === 'latencyMs' ? 1 : 0)),
    ]),
  );
  const [ourRate = NaN, hardhatRate = NaN] = medians('messagesPerSecond');
  const [ourMs = NaN, , anvilMs = NaN] = medians('getLogsMs');
  printTable(
    ['Work', 'Times as fast', 'Target'],
    [
      ['Chat calls, beside `hardhat node`', (ourRate / hardhatRate).toFixed(2), '1'],
      ['`eth_getLogs`, beside anvil with manual mining', (anvilMs / ourMs).toFixed(2), '1'],
    ],
  );
});
