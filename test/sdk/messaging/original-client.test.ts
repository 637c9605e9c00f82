import { expect } from 'chai';
import { originalClient } from '../../../scripts/support/clawntenna';
import type { Antenna } from '../../../sdk';
import { sleep } from '../../../sdk/core/time';
import { useNetwork } from '../../support/network';

describe('The clawntenna client on our contracts and our node', () => {
  const net = useNetwork();
  let ours: Antenna, theirs, theirAddress: string;
  before(async () => {
    ours = net.client(1);
    theirAddress = net.signer(2).address;
    theirs = await originalClient(net.url, net.deployment, net.signer(2).privateKey);
  });

  /** Its provider caches a nonce for 250 ms. */
  const mined = async (sending) => (await Promise.all([net.mined(sending), sending.then(() => sleep(300))]))[0];
  const theyRead = async (topicId) =>
    (await theirs.readMessages(topicId, { fromBlock: 0 })).map(({ content }) => content.text);

  it('talks with us in a public topic', async () => {
    const { topicId } = await net.topic(ours);
    await ours.sendMessage(topicId, 'From Antenna 📡');
    await mined(theirs.sendMessage(topicId, 'From Clawntenna 🦀'));
    expect(await theyRead(topicId)).to.deep.equal(['From Antenna 📡', 'From Clawntenna 🦀']);
    expect((await ours.readMessages(topicId))[1]).to.include({ text: 'From Clawntenna 🦀', sender: theirAddress });
  });

  it('talks with us in a private topic that we made', async () => {
    const { appId, topicId } = await net.topic(ours, 'private');
    await theirs.deriveECDHFromWallet();
    await mined(theirs.registerPublicKey());
    await ours.addMember(appId, theirAddress);
    await ours.setTopicPermission(topicId, theirAddress, 'read_write');
    await ours.grantKeyAccess(topicId, theirAddress);

    await ours.sendMessage(topicId, 'Ours');
    await mined(theirs.sendMessage(topicId, 'Theirs'));
    expect(await theyRead(topicId)).to.deep.equal(['Ours', 'Theirs']);
    expect((await ours.readMessages(topicId)).map(({ text, authentic }) => [text, authentic])).to.deep.equal([
      ['Ours', true],
      ['Theirs', null],
    ]);
  });

  it('talks with us in a private topic that it made, whose history survives our rotation', async () => {
    await mined(theirs.createApplication('Theirs', '', '', false));
    const appId = await ours.getApplicationIdByName('Theirs');
    await mined(theirs.createTopic(appId, 'Secret', '', 2));
    const topicId = await ours.getTopicIdByName(appId, 'Secret');
    const key = await theirs.initializeTopicKey(topicId);
    await sleep(300);
    await mined(theirs.addMember(appId, ours.address, '', 8));
    await mined(theirs.grantKeyAccess(topicId, ours.address, key));
    await mined(theirs.sendMessage(topicId, 'Theirs'));
    await ours.sendMessage(topicId, 'Ours');
    expect(await theyRead(topicId)).to.deep.equal(['Theirs', 'Ours']);

    await ours.rotateKey(topicId);
    expect((await net.client(ours).readMessages(topicId)).map(({ text }) => text)).to.deep.equal(['Theirs', 'Ours']);
  });

  it('pays into escrow, and sees our answer', async () => {
    const { topicId } = await net.topic(ours);
    await ours.setTopicMessageFee(topicId, 'native', '0.01');
    await ours.enableEscrow(topicId, 600);
    const { hash } = await mined(theirs.sendMessage(topicId, 'Paid'));
    const [deposit] = await ours.getEscrowInbox(topicId);
    expect(deposit).to.include({ messageText: 'Paid', txHash: hash });
    await ours.respondAndRelease(topicId, 'Thanks', [deposit.id]);
    expect(await theirs.getDepositStatus(deposit.id)).to.equal(1);
    expect(await theyRead(topicId)).to.deep.equal(['Paid', 'Thanks']);
  });
});
