// Tells Antenna's story on a throwaway network, and fails if any step of it does not hold.
import { startDevNetwork } from '../../tasks/dev';
import { runScript } from '../support/programs';
import { provenMessage } from './appchain';
import { acrossChains } from './bridge';
import { signedHistory } from './events';
import { paidQuestion, privateChat, publicChat } from './messaging';
import { type Chapter, clientFor, type Stage } from './stage';

const CHAPTERS: Chapter[] = [publicChat, privateChat, signedHistory, paidQuestion, acrossChains, provenMessage];

async function main(): Promise<void> {
  console.log('Starting an appchain and its settlement chain in memory, and deploying the contracts.');
  const network = await startDevNetwork({ port: 0, settlementPort: 0 });
  try {
    const alice = clientFor(network, 1);
    const { appId } = await alice.createApplication('Demo');
    const [bob, carol, oracle] = [clientFor(network, 2), clientFor(network, 3), clientFor(network, 4)];
    const stage: Stage = { network, appId, alice, bob, carol, oracle };
    for (const [index, chapter] of CHAPTERS.entries()) {
      console.log(`\n${index + 1}. ${chapter.title}`);
      await chapter.tell(stage);
    }
    console.log('\nTo try it yourself, run `npm start`.');
  } finally {
    await network.stop();
  }
}

runScript(main);
