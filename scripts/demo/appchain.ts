import { AppChain, checkProof } from '../../sdk/appchain';
import { hasCode } from '../../sdk/core/errors';
import { type Chapter, say, show } from './stage';

export const provenMessage: Chapter = {
  title: 'A message that anyone can check',
  async tell({ network, bob, lastTxHash = '' }) {
    const proof = await new AppChain({ rpcUrl: network.url, pollMs: 50 }).prove(lastTxHash);
    const finality = await bob.getFinality(proof.block.number);
    show(
      finality !== 'soft',
      `The node anchors its blocks on the settlement chain. The agent's answer is ${finality}.`,
    );
    say(`Bob saves a proof of it, of ${(JSON.stringify(proof).length / 1000).toFixed(1)} kB. The appchain stops.`);
    await network.appchain.stop();

    const trusted = { rpcUrl: network.settlementUrl, anchor: network.deployment.settlement?.appChainAnchor ?? '' };
    const proven = await checkProof(proof, trusted);
    const [message] = proven.kind === 'transaction' ? proven.messages : [];
    show(
      message !== undefined,
      `The settlement chain alone shows that ${message?.sender} sent it, in block ${proven.blockNumber}.`,
    );

    const backdated = { ...proof, block: { ...proof.block, number: proof.block.number - 1 } };
    const outcome = await checkProof(backdated, trusted).catch((error: unknown) => error);
    show(hasCode(outcome, 'INVALID_PROOF'), 'A copy that claims an earlier block fails.');
  },
};
