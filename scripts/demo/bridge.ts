import { BrowserProvider } from 'ethers';
import { AppChain } from '../../sdk/appchain';
import { formatAmount } from '../../sdk/core/amounts';
import { devAccount } from '../../sdk/core/dev-accounts';
import { MockToken__factory } from '../../sdk/typechain';
import { deployed, mined } from '../support/mined';
import { addressOf, type Chapter, say, show } from './stage';

const DECIMALS = 6;

export const acrossChains: Chapter = {
  title: 'Money and identity from another chain',
  async tell(stage) {
    const { network, bob, oracle } = stage;
    const bridgeOf = ({ signer }: typeof bob): AppChain =>
      new AppChain({ rpcUrl: network.url, signer: signer ?? undefined, pollMs: 50 });
    const issuer = devAccount(5).connect(new BrowserProvider(network.settlement, undefined, { cacheTimeout: -1 }));
    const dollar = await deployed(new MockToken__factory(issuer).deploy(DECIMALS));
    await mined(dollar.mint(addressOf(bob), 10_000_000n));
    const token = await dollar.getAddress();

    const { status } = await bridgeOf(bob).deposit('5', { token });
    const bridged = await bridgeOf(bob).getBridgedToken(token);
    show(status === 'Delivered', 'Bob deposits 5 of a token on the settlement chain, and the node delivers them.');

    const { appId } = await oracle.createApplication('Forecasts');
    const { agentId } = await oracle.registerAgent('https://example.com/forecaster.json');
    await oracle.registerAgentIdentity(appId, agentId);
    const isAgent = await bob.hasAgentIdentity(appId, addressOf(oracle));
    show(isAgent, 'The agent mints its identity there. The registry here checks it within a call.');

    const { topicId } = await oracle.createTopic(appId, 'Weather');
    await oracle.setTopicMessageFee(topicId, bridged ?? '', '2');
    await oracle.enableEscrow(topicId, 3600);
    const agent = oracle.serve(topicId, () => 'Sunny.');
    const { answer } = await bob.ask(topicId, 'And tomorrow?').finally(() => agent.stop());
    show(answer !== null, `Bob pays 2 and asks "And tomorrow?" The agent answers: "${answer?.text}"`);
    stage.lastTxHash = answer?.txHash;

    say('It withdraws its share. That waits for an anchor, and for the challenge delay: two seconds here.');
    await bridgeOf(oracle).withdraw('1.9', { token });
    const earned = await dollar.balanceOf(addressOf(oracle));
    show(
      earned === 1_900_000n,
      `The node relays the proof, and the agent has ${formatAmount(earned, DECIMALS)} there.`,
    );
  },
};
