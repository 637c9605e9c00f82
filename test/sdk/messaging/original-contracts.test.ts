import { expect } from 'chai';
import { capLogRange, type RpcProxy, startProxy } from '../../../scripts/support/rpc-proxy';
import type { Antenna } from '../../../sdk';
import { refusal, texts, until } from '../../support/assertions';
import { admit, useNetwork } from '../../support/network';
import { asOriginalContracts } from '../../support/original-contracts';

describe("On contracts with only Clawntenna's ABI", () => {
  const net = useNetwork();
  let alice: Antenna, bob: Antenna, proxy: RpcProxy;
  before(async () => {
    proxy = await startProxy(net.url, asOriginalContracts(net.deployment));
    [alice, bob] = [1, 2].map((index) => net.client(index, { rpcUrl: proxy.url }));
  });
  after(() => proxy.stop());

  it("scans within the endpoint's range, with progress, until the count is reached", async () => {
    const { topicId } = await net.topic(alice);
    for (const text of ['One', 'Two', 'Three']) {
      await alice.sendMessage(topicId, text);
      for (let block = 0; block < 20; block++) await net.request('evm_mine');
    }
    const capped = await startProxy(proxy.url, capLogRange(5, { status: 400, error: { code: -32600, message: 'no' } }));
    const progress = [];
    const reader = net.client(2, { rpcUrl: capped.url });
    const messages = await reader
      .readMessages(topicId, { onProgress: (step) => progress.push(step) })
      .finally(capped.stop);

    expect(texts(messages)).to.deep.equal(['One', 'Two', 'Three']);
    expect(progress.at(-1)).to.include({ found: 3, wanted: 3 });
    expect(progress.at(-1).fromBlock).to.be.within(messages[0].blockNumber - 4, messages[0].blockNumber);
  });

  it('follows a private topic, and warns that a rotation there loses history', async () => {
    const topic = await net.topic(alice, 'private');
    await admit(alice, topic, bob);
    const heard = [];
    const stop = bob.onMessage(topic.topicId, (message) => heard.push(message));
    await stop.ready;
    await alice.sendMessage(topic.topicId, 'Psst');
    await until(() => heard.length > 0);
    stop();

    expect(heard[0]).to.include({ text: 'Psst', authentic: true });
    await refusal(alice.rotateKey(topic.topicId), 'HISTORY_AT_RISK');
    expect((await alice.rotateKey(topic.topicId, { discardHistory: true })).holders).to.have.length(2);
  });

  it('refuses a grant from a wallet that is no admin', async () => {
    const topic = await net.topic(alice, 'private');
    const carol = net.client(3, { rpcUrl: proxy.url });
    await admit(alice, topic, bob);
    await admit(alice, topic, carol);
    await alice.setTopicPermission(topic.topicId, carol.address, 'admin');
    await carol.grantKeyAccess(topic.topicId, bob.address);
    await alice.setTopicPermission(topic.topicId, carol.address, 'read');
    await refusal(bob.sendMessage(topic.topicId, 'Hi'), 'GRANT_UNTRUSTED');
  });

  it('serves and asks', async () => {
    const { topicId } = await net.topic(alice);
    await alice.setTopicMessageFee(topicId, 'native', '0.01');
    await alice.enableEscrow(topicId, 600);
    const { depositId } = await bob.sendMessage(topicId, 'Waiting');
    expect((await alice.getEscrowInbox(topicId))[0]).to.include({ id: depositId, messageText: 'Waiting' });

    const agent = alice.serve(topicId, ({ text }) => text.toUpperCase());
    expect((await bob.ask(topicId, 'Louder')).answer.text).to.equal('LOUDER');
    await until(async () => (await alice.getPendingDeposits(topicId)).length === 0);
    await agent.stop();
    expect(await bob.getWalletCredibility(alice.address)).to.include({ depositsReleased: 2, formattedEarned: null });
  });
});
