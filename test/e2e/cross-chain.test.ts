import { expect } from 'chai';
import { BrowserProvider, JsonRpcProvider, NonceManager } from 'ethers';
import { startAnvil } from '../../scripts/support/anvil';
import { deployed, mined } from '../../scripts/support/mined';
import { Antenna } from '../../sdk';
import { AppChain, MAILBOX_ADDRESS } from '../../sdk/appchain';
import { createNode, memoryStorage } from '../../sdk/node';
import { AppChainAnchor__factory, Gateway__factory, MockToken__factory } from '../../sdk/typechain';
import { texts, until } from '../support/assertions';
import { useNetwork } from '../support/network';

describe('A paid question across two chains', () => {
  const net = useNetwork({ settlement: { pollSeconds: 0.02, anchorIntervalSeconds: 0.05, anchorMaxWaitSeconds: 0 } });
  const bridgeOf = (account: number) =>
    new AppChain({ rpcUrl: net.url, privateKey: net.signer(account).privateKey, pollMs: 10 });
  const [ASKER, AGENT] = [1, 2];
  let outer, dollar, gateway, appId, topicId, withdrawal, linking;

  const refusalOf = (contract, ...claim) =>
    contract.execute.staticCall(...claim).then(
      () => 'executed',
      ({ revert }) => revert.name,
    );

  before(async () => {
    outer = new BrowserProvider(net.dev.settlement, undefined, { cacheTimeout: -1 });
    dollar = await deployed(new MockToken__factory(await outer.getSigner(19)).deploy(6));
    await dollar.mint(net.signer(ASKER), 10_000_000n);
    gateway = Gateway__factory.connect(net.deployment.settlement.gateway, await outer.getSigner(19));
  });

  it('is paid with a deposited token, to an agent whose identity is on the settlement chain', async () => {
    const [asker, agent] = [net.client(ASKER), net.client(AGENT)];
    expect((await bridgeOf(ASKER).deposit('5', { token: dollar.target })).status).to.equal('Delivered');

    ({ appId, topicId } = await net.topic(agent));
    const minted = await agent.registerAgent('https://example.com/agent.json');
    linking = await agent.registerAgentIdentity(appId, minted.agentId);
    expect((await outer.getTransactionReceipt(minted.txHash)).status).to.equal(1);
    expect(await asker.hasAgentIdentity(appId, agent.address)).to.equal(true);

    await agent.setTopicMessageFee(topicId, await bridgeOf(AGENT).getBridgedToken(dollar.target), '2');
    await agent.enableEscrow(topicId, 3600);
    const serving = agent.serve(topicId, () => 'Sunny.');
    const { answer } = await asker.ask(topicId, 'And tomorrow?').finally(() => serving.stop());
    expect(answer.text).to.equal('Sunny.');
  });

  it("pays the agent's earnings out on the settlement chain", async () => {
    withdrawal = await bridgeOf(AGENT).withdraw('1.9', { token: dollar.target });
    expect(withdrawal.status).to.equal('Executed');
    expect(await dollar.balanceOf(net.signer(AGENT))).to.equal(1_900_000n);
    expect([await dollar.balanceOf(gateway), await gateway.locked(dollar)]).to.deep.equal([3_100_000n, 3_100_000n]);
  });

  it('takes no forged proof, no replayed one, and none that is meant for another chain', async () => {
    const { id, message, blockNumber } = withdrawal;
    const anchor = await bridgeOf(AGENT).getAnchor(blockNumber);
    const proof = await net.request('antenna_proveMessage', id, anchor.blockNumber);
    const forged = { ...message, amount: '3100000', recipient: net.signer(19).address };
    expect(await refusalOf(gateway, message, proof)).to.equal('AlreadyExecuted');
    expect(await refusalOf(gateway, forged, proof)).to.be.oneOf(['InvalidProof', 'RLPInvalidEncoding']);

    // Another chain, with a Gateway at the very same address and the very same anchor.
    const anvil = await startAnvil();
    try {
      const provider = new JsonRpcProvider(anvil.url, undefined, { cacheTimeout: -1, pollingInterval: 10 });
      const sequencer = new NonceManager(net.signer(20).connect(provider));
      await provider.send('anvil_setBalance', [await sequencer.getAddress(), '0xffffffffffffffff']);
      const anchors = await new AppChainAnchor__factory(sequencer).deploy(1337, sequencer, sequencer, 0, 0);
      const twin = await new Gateway__factory(sequencer).deploy(
        await anchors.waitForDeployment(),
        MAILBOX_ADDRESS,
        sequencer,
      );
      await mined(anchors.anchor(1, { ...anchor, number: anchor.blockNumber }, anchor.historyRoot));

      expect(twin.target).to.equal(gateway.target);
      expect(await refusalOf(twin, message, proof)).to.equal('WrongDestination');
      const redirected = { ...message, targetChainId: 31337 };
      expect(await refusalOf(twin, redirected, proof)).to.be.oneOf(['InvalidProof', 'RLPInvalidEncoding']);
      provider.destroy();
    } finally {
      await anvil.stop();
    }
  });

  it('is replayed by a follower with the settlement chain switched off', async () => {
    const { appchain, settlement } = net.dev;
    expect(appchain.chain.blocks.sidecar(appchain.chain.blocks.load(linking.blockNumber))).not.to.equal(undefined);
    await settlement.stop();

    const follower = await createNode({
      follow: { url: net.url },
      storage: memoryStorage(),
      rpcPort: 0,
      logLevel: 'silent',
    });
    try {
      await until(() => follower.chain.head.hash === appchain.chain.head.hash);
      expect(follower.health().status).to.equal('ok');
      const messages = await new Antenna({ rpcUrl: follower.url }).readMessages(topicId);
      expect(texts(messages)).to.deep.equal(['And tomorrow?', 'Sunny.']);
    } finally {
      await follower.stop();
    }
  });
});
