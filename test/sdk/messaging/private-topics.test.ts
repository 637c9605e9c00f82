import { expect } from 'chai';
import { randomBytes, toUtf8Bytes, toUtf8String } from 'ethers';
import { type Antenna, decryptMessage, encryptMessage, encryptTopicKeyForUser, hexToBytes } from '../../../sdk';
import { refusal, texts, until } from '../../support/assertions';
import { admit, describeOnEachNode } from '../../support/network';

describeOnEachNode('Private topics', (net) => {
  let alice: Antenna, bob: Antenna, carol: Antenna;
  before(() => ([alice, bob, carol] = [1, 2, 3].map((index) => net.client(index))));

  async function room(...members: Antenna[]) {
    const topic = await net.topic(alice, 'private');
    for (const member of members) await admit(alice, topic, member);
    return topic;
  }

  /** What anyone who can see the chain sees. */
  async function payloads(topicId: number) {
    const { registry } = net.contracts(0);
    return (await registry.queryFilter(registry.filters.MessageSent(topicId))).map(({ args }) => args.payload);
  }

  it("registers its creator's key and makes its own", async () => {
    const creator = await net.newcomer();
    const { topicId } = await net.topic(creator, 'private');
    expect(await creator.hasPublicKey(creator.address)).to.equal(true);
    await creator.sendMessage(topicId, 'Note to self');
    expect((await net.client(creator).readMessages(topicId))[0]).to.include({ text: 'Note to self', authentic: true });
  });

  it('opens for a member once the key is granted, and sends nothing on a read', async () => {
    const { appId, topicId } = await room();
    await alice.sendMessage(topicId, 'Before you came');
    const guest = await net.newcomer();
    await alice.addMember(appId, guest.address);
    await alice.setTopicPermission(topicId, guest.address, 'read_write');

    expect((await guest.readMessages(topicId))[0]).to.include({ content: null, reason: 'no-key' });
    await refusal(guest.sendMessage(topicId, 'Hello?'), 'KEY_NOT_GRANTED');
    expect(await net.provider.getTransactionCount(guest.address)).to.equal(0);
    expect((await alice.getPendingKeyGrants(topicId)).pending).to.deep.equal([
      { address: guest.address, hasPublicKey: false },
    ]);
    await refusal(alice.grantKeyAccess(topicId, guest.address), 'PUBLIC_KEY_NOT_REGISTERED');

    await guest.registerPublicKey();
    await alice.grantKeyAccess(topicId, guest.address);
    expect(texts(await guest.readMessages(topicId))).to.deep.equal(['Before you came']);
  });

  it('shuts a revoked wallet out after a rotation, and keeps the whole history for the rest', async () => {
    const { topicId } = await room(bob, carol);
    await carol.sendMessage(topicId, 'First key');
    const oldKey = await carol.fetchAndDecryptTopicKey(topicId);
    const heard = [];
    const stop = bob.onMessage(topicId, ({ text }) => heard.push(text));
    await stop.ready;

    await alice.revokeKeyAccess(topicId, carol.address);
    const sentBefore = await net.provider.getTransactionCount(alice.address);
    expect((await alice.rotateKey(topicId)).holders).to.have.members([alice.address, bob.address]);
    expect(await net.provider.getTransactionCount(alice.address)).to.equal(sentBefore + 1);
    await bob.sendMessage(topicId, 'Second key');
    await alice.rotateKey(topicId);
    await alice.sendMessage(topicId, 'Third key');

    const withOldKey = (await payloads(topicId)).map((payload) => decryptMessage(toUtf8String(payload), oldKey));
    expect(withOldKey).to.deep.equal([{ text: 'First key' }, null, null]);
    expect(texts(await net.client(bob).readMessages(topicId))).to.deep.equal(['First key', 'Second key', 'Third key']);
    await until(() => heard.length === 2);
    stop();
    expect(heard).to.deep.equal(['Second key', 'Third key']);
  });

  it('leaves a removed member out of the next key', async () => {
    const { appId, topicId } = await room(bob, carol);
    await alice.removeMember(appId, carol.address);
    expect((await alice.rotateKey(topicId)).holders).to.have.members([alice.address, bob.address]);
  });

  it('lets only admins grant and rotate', async () => {
    const { topicId } = await room(bob);
    await carol.registerPublicKey();
    await refusal(bob.grantKeyAccess(topicId, carol.address), 'NOT_AUTHORIZED');
    await refusal(bob.rotateKey(topicId), 'NOT_AUTHORIZED');
  });

  it("will not send with a key that fails the topic's commitment", async () => {
    const { topicId } = await room(bob);
    const { privateKey } = await alice.getECDHKeypairHex();
    const wrong = encryptTopicKeyForUser(
      randomBytes(32),
      hexToBytes(privateKey),
      await alice.getPublicKey(bob.address),
    );
    await net.mined(net.contracts(alice).keyManager.grantKeyAccess(topicId, bob.address, wrong));

    await refusal(net.client(bob).sendMessage(topicId, 'Hi'), 'KEY_NOT_COMMITTED');
    await refusal(alice.grantKeyAccess(topicId, bob.address, randomBytes(32)), 'INVALID_INPUT');
    expect(await payloads(topicId)).to.deep.equal([]);
  });

  it('never calls a reposted ciphertext authentic, and withholds plaintext', async () => {
    const { topicId } = await room(bob);
    await alice.sendMessage(topicId, 'Pay Alice');
    const [payload] = await payloads(topicId);
    const { m, ...withoutMac } = JSON.parse(toUtf8String(payload));
    const posts = [
      toUtf8String(payload),
      JSON.stringify(withoutMac),
      JSON.stringify({ ...withoutMac, m: [m] }),
      '{"text":"Plain"}',
    ];
    for (const post of posts) await net.mined(net.contracts(bob).registry.sendMessage(topicId, toUtf8Bytes(post)));

    expect(
      (await alice.readMessages(topicId)).map(({ text, authentic, reason }) => [text, authentic, reason]),
    ).to.deep.equal([
      ['Pay Alice', true, undefined],
      [null, false, 'forged'],
      ['Pay Alice', null, undefined],
      [null, false, 'forged'],
      [null, null, 'plaintext'],
    ]);
  });

  it("reads on after the original's rotation, which changes no key", async () => {
    const { topicId } = await room(bob);
    await net.mined(net.contracts(alice).keyManager.rotateKey(topicId));
    const payload = encryptMessage('Same key', await alice.fetchAndDecryptTopicKey(topicId));
    await net.mined(net.contracts(alice).registry.sendMessage(topicId, toUtf8Bytes(payload)));
    await bob.sendMessage(topicId, 'Indeed');
    expect(texts(await net.client(bob).readMessages(topicId))).to.deep.equal(['Same key', 'Indeed']);
  });

  it('does not let an admin without the key rotate the history away unasked', async () => {
    const { appId, topicId } = await room();
    await alice.sendMessage(topicId, 'Precious');
    await alice.addMember(appId, bob.address, '', 'admin');
    await refusal(bob.sendMessage(topicId, 'Hi'), 'KEY_NOT_GRANTED');
    await refusal(bob.rotateKey(topicId), 'HISTORY_AT_RISK');
    expect((await bob.rotateKey(topicId, { discardHistory: true })).holders).to.include(alice.address);
  });

  it('does not replace a registered public key unasked', async () => {
    const owner = await net.newcomer();
    await owner.registerPublicKey();
    owner.loadECDHKeypair('11'.repeat(32));
    await refusal(owner.registerPublicKey(), 'KEY_MISMATCH');
    await owner.registerPublicKey({ force: true });
    expect(await owner.getKeyRegistration()).to.equal('current');
  });
});
