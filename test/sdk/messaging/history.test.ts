import { expect } from 'chai';
import { ethers, network } from 'hardhat';
import { Antenna } from '../../../sdk';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { deployContracts } from '../../../sdk/deploy';
import { AntennaRegistry__factory } from '../../../sdk/typechain';
import { refusal, texts, until } from '../../support/assertions';

// Hardhat's network mines a million blocks at once, and can take blocks back.
const chain = (method, ...params) => network.provider.request({ method, params });
const mine = (blocks) => chain('hardhat_mine', ethers.toQuantity(blocks));

describe('History', () => {
  let addresses, alice: Antenna, appId: number;
  const clientWith = (request, pollMs = 5) => new Antenna({ provider: { request }, addresses, pollMs });
  const newTopic = async () => (await alice.createTopic(appId, String(await alice.getTopicCount()))).topicId;

  before(async () => {
    await chain('hardhat_reset');
    addresses = await deployContracts({ signer: devAccount(0).connect(ethers.provider) });
    alice = new Antenna({ provider: network.provider, privateKey: devAccount(1).privateKey, addresses, pollMs: 5 });
    ({ appId } = await alice.createApplication('History'));
  });
  after(() => chain('hardhat_reset'));

  it('reads 20 messages over a million blocks in at most 60 log requests of 5 blocks', async () => {
    const topicId = await newTopic();
    const sent = Array.from({ length: 20 }, (_, index) => `Message ${index}`);
    for (const text of sent) {
      await alice.sendMessage(topicId, text);
      await mine(50_000);
    }
    let requests = 0;
    const capped = ({ method, params }) => {
      if (method !== 'eth_getLogs') return chain(method, ...params);
      requests++;
      if (params[0].toBlock - params[0].fromBlock < 5) return chain(method, ...params);
      throw Object.assign(new Error('eth_getLogs is limited to a 5 range'), { code: -32615 });
    };

    for (const options of [{}, { after: 'start' }]) {
      requests = 0;
      expect(texts(await clientWith(capped).readMessages(topicId, options))).to.deep.equal(sent);
      expect(requests).to.be.at.most(60);
    }
  });

  it('keeps apart two messages of one transaction', async () => {
    const topicId = await newTopic();
    const registry = AntennaRegistry__factory.createInterface();
    const calls = ['One', 'Two'].map((text) => [
      addresses.registry,
      registry.encodeFunctionData('sendMessage', [topicId, ethers.toUtf8Bytes(JSON.stringify({ text }))]),
    ]);
    await (await ethers.deployContract('Multicall')).aggregate(calls);

    const [first, second] = await alice.readMessages(topicId);
    expect([first.text, second.text, first.txHash]).to.deep.equal(['One', 'Two', second.txHash]);
    expect(await alice.readMessages(topicId, { after: first.cursor })).to.deep.equal([second]);
    expect(await alice.readMessages(topicId, { before: second.cursor })).to.deep.equal([first]);
  });

  it('says so when an endpoint has lost logs, and never returns a part as the whole', async () => {
    const topicId = await newTopic();
    const { txHash } = await alice.sendMessage(topicId, 'Pruned');
    await alice.sendMessage(topicId, 'Kept');
    const pruned = async ({ method, params }) => {
      const result = await chain(method, ...params);
      return method === 'eth_getLogs' ? result.filter(({ transactionHash }) => transactionHash !== txHash) : result;
    };
    await refusal(clientWith(pruned).readMessages(topicId), 'HISTORY_INCOMPLETE');
  });

  describe('after a reorg', () => {
    async function reorganised() {
      const topicId = await newTopic();
      await alice.sendMessage(topicId, 'Stays');
      const snapshot = await chain('evm_snapshot');
      for (const text of ['Goes', 'Goes too']) await alice.sendMessage(topicId, text);
      const reorg = async () => {
        await chain('evm_revert', snapshot);
        await mine(3);
        await alice.sendMessage(topicId, 'Instead');
      };
      return { topicId, reorg };
    }

    it('a subscription retracts what is gone, and goes on', async () => {
      const { topicId, reorg } = await reorganised();
      const events = [];
      const stop = alice.onMessage(topicId, ({ text }) => events.push(text), {
        after: 'start',
        onRetract: ({ messages }) => events.push({ retracted: texts(messages) }),
      });
      await until(() => events.length === 3);
      await reorg();
      await until(() => events.length === 5);
      stop();
      expect(events).to.deep.equal(['Stays', 'Goes', 'Goes too', { retracted: ['Goes', 'Goes too'] }, 'Instead']);
    });

    it('a saved cursor that is gone stops a read, and takes a subscription back', async () => {
      const { topicId, reorg } = await reorganised();
      const { cursor } = (await alice.readMessages(topicId)).at(-1);
      await reorg();
      await refusal(alice.readMessages(topicId, { after: cursor }), 'CURSOR_RETRACTED');

      const events = [];
      for await (const event of alice.subscribe(topicId, { after: cursor })) {
        if (events.push(event.message?.text ?? event.type) === 3) break;
      }
      expect(events).to.deep.equal(['retracted', 'Stays', 'Instead']);
    });
  });
});
