import { mine, time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { hexlify } from 'ethers';
import { network } from 'hardhat';
import { eventsOf, expectRevert, gasOf, LIMITED, NATIVE, PAYLOAD, PUBLIC, setUp, UNKNOWN } from './support/fixtures';

describe('messages', () => {
  it('are logged as given, from empty to 64 KiB, and counted', async () => {
    const { registry, bob } = await setUp();

    for (const payload of ['0x', PAYLOAD, hexlify(new Uint8Array(65_536).fill(255))]) {
      const sent = await registry.connect(bob).sendMessage(PUBLIC, payload);
      await expect(sent)
        .to.emit(registry, 'MessageSent')
        .withArgs(PUBLIC, bob, payload, await time.latest());
    }

    const { messageCount, lastMessageAt } = await registry.getTopic(PUBLIC);
    expect([messageCount, lastMessageAt]).to.deep.equal([3, await time.latest()]);
    expect(await registry.getTopicHead(PUBLIC)).to.deep.equal([3, await time.latestBlock()]);
    expect(await registry.getTopicHead(LIMITED)).to.deep.equal([0, 0]);
  });

  it('need a topic', async () => {
    const { registry, bob } = await setUp();

    await expectRevert(registry.sendMessage(UNKNOWN, PAYLOAD), registry, 'TopicNotFound');
    await expectRevert(registry.sendMessage(2n ** 40n + 1n, PAYLOAD), registry, 'TopicNotFound');
    await expectRevert(registry.sendMessageWithTerms(UNKNOWN, PAYLOAD, NATIVE, 0, 0), registry, 'TopicNotFound');
    await expectRevert(registry.sendMessageWithTerms(LIMITED, PAYLOAD, NATIVE, 0, 0), registry, 'NotAuthorized');
    await expectRevert(registry.getSendTerms(UNKNOWN, bob), registry, 'TopicNotFound');
  });

  it("each follow a link to the topic's previous one, and cost the same in a new block as in a shared one", async () => {
    const { registry, alice } = await setUp();
    const send = (topicId) => registry.connect(alice).sendMessage(topicId, PAYLOAD, { gasLimit: 100_000 });
    const story = async (sent) =>
      (await eventsOf(sent, registry)).map(({ name, args }) => (name === 'MessageSent' ? 'message' : [...args]));

    const first = await send(PUBLIC);
    await mine(1000);
    await network.provider.send('evm_setAutomine', [false]);
    const together = [await send(PUBLIC), await send(LIMITED), await send(PUBLIC)];
    await network.provider.send('evm_setAutomine', [true]);
    await mine();
    const sharedBlock = await time.latestBlock();

    expect(await story(first)).to.deep.equal([[PUBLIC, 0, 0], 'message']);
    expect(await story(together[0])).to.deep.equal([[PUBLIC, first.blockNumber, 1], 'message']);
    expect(await story(together[1])).to.deep.equal([[LIMITED, 0, 0], 'message']);
    expect(await story(together[2])).to.deep.equal([[PUBLIC, sharedBlock, 2], 'message']);
    expect(await gasOf(together[2])).to.equal(await gasOf(together[0]));
    expect(await story(send(PUBLIC))).to.deep.equal([[PUBLIC, sharedBlock, 3], 'message']);
  });
});
