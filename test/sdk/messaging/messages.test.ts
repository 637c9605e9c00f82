import { expect } from 'chai';
import { toUtf8Bytes } from 'ethers';
import { AccessLevel, type Antenna, Permission, Role } from '../../../sdk';
import { refusal, texts, until } from '../../support/assertions';
import { describeOnEachNode } from '../../support/network';

describeOnEachNode('Messages', (net) => {
  let alice: Antenna, bob: Antenna;
  before(() => ([alice, bob] = [net.client(1), net.client(2)]));

  it('carries text in any script and any JSON, oldest first', async () => {
    const { topicId } = await net.topic(alice);
    const sent = await alice.sendMessage(topicId, 'héllo 你好 🦀 مرحبا');
    for (const content of [{ celsius: 21.5 }, [1, 2], 0, false]) await bob.sendMessage(BigInt(topicId), content);

    const messages = await bob.readMessages(topicId);
    expect(messages.map(({ content }) => content)).to.deep.equal([
      { text: 'héllo 你好 🦀 مرحبا' },
      { celsius: 21.5 },
      [1, 2],
      0,
      false,
    ]);
    expect(messages[0]).to.include({ ...sent, topicId, sender: alice.address, sequence: 1, authentic: null });
    expect(await bob.getMessage(sent.txHash)).to.include({ text: 'héllo 你好 🦀 مرحبا' });
  });

  it('quotes the message that a reply answers, but never one from another topic', async () => {
    const [{ topicId }, elsewhere] = [await net.topic(alice), await net.topic(alice, 'private')];
    const { txHash } = await alice.sendMessage(topicId, 'Lunch?');
    const secret = await alice.sendMessage(elsewhere.topicId, 'Secret');
    await bob.sendMessage(topicId, 'Yes', { replyTo: txHash, mentions: [alice.address.toLowerCase()] });
    await alice.sendMessage(topicId, 'As I said', { replyTo: secret.txHash });

    const [, reply, crossing] = await alice.readMessages(topicId);
    expect(reply.content).to.deep.equal({
      text: 'Yes',
      replyTo: txHash,
      replyText: 'Lunch?',
      replyAuthor: alice.address,
      mentions: [alice.address],
    });
    expect(crossing.content).to.deep.equal({ text: 'As I said', replyTo: secret.txHash });
  });

  it('lands fifty concurrent sends from one wallet, and pages through them both ways', async () => {
    const { topicId } = await net.topic(alice);
    const numbers = Array.from({ length: 50 }, (_, index) => String(index));
    await Promise.all(numbers.map((text) => alice.sendMessage(topicId, text)));

    const all = await bob.readMessages(topicId);
    expect(texts(all)).to.have.members(numbers).and.have.length(50);
    expect(await bob.readMessages(topicId, { limit: 7 })).to.deep.equal(all.slice(-7));
    expect(await bob.readMessages(topicId, { limit: 7, before: all[20].cursor })).to.deep.equal(all.slice(13, 20));
    expect(await bob.readMessages(topicId, { limit: 7, after: all[20].cursor })).to.deep.equal(all.slice(21, 28));
    expect(await bob.readMessages(topicId, { limit: 3, after: 'start' })).to.deep.equal(all.slice(0, 3));
    expect(await bob.readMessages(topicId, { before: all[0].cursor })).to.deep.equal([]);
    expect(await bob.readMessages(topicId, { fromBlock: all[49].blockNumber })).to.deep.include(all[49]);
  });

  it('leaves no nonce gap after a send that fails before broadcast', async () => {
    const [open, closed] = [await net.topic(alice), await net.topic(alice, 'limited')];
    const sends = [open, closed, open, closed, open].map(({ topicId }) => bob.sendMessage(topicId, 'Hi'));
    const outcomes = await Promise.allSettled(sends);

    expect(outcomes.map(({ status }) => status === 'fulfilled')).to.deep.equal([true, false, true, false, true]);
    expect((await refusal(sends[1], 'NOT_AUTHORIZED')).hint).to.include('antenna access check');
    expect(await bob.readMessages(open.topicId)).to.have.length(3);
  });

  it('lets two clients share a wallet', async () => {
    const { topicId } = await net.topic(alice);
    await Promise.all(
      [bob, net.client(bob)].flatMap((client) => ['a', 'b', 'c'].map((text) => client.sendMessage(topicId, text))),
    );
    expect(await alice.readMessages(topicId)).to.have.length(6);
  });

  it('resolves at broadcast when told not to wait', async () => {
    const { topicId } = await net.topic(alice);
    const { txHash, blockNumber } = await alice.sendMessage(topicId, 'Soon', { wait: false });
    expect(blockNumber).to.equal(null);
    expect(await until(async () => (await bob.readMessages(topicId))[0])).to.include({ txHash });
  });

  it('reads past junk, and says why it has no content', async () => {
    const { topicId } = await net.topic(alice);
    const deep = '['.repeat(5000) + ']'.repeat(5000);
    const junk = ['0xabcd', ...['not json', '{"e":true,"iv":1}', deep].map((text) => toUtf8Bytes(text))];
    for (const payload of junk) await net.mined(net.contracts(bob).registry.sendMessage(topicId, payload));
    await alice.sendMessage(topicId, 'Still here');

    const messages = await alice.readMessages(topicId);
    for (const message of messages.slice(0, -1)) expect(message).to.include({ content: null, reason: 'corrupt' });
    expect(texts(messages)).to.deep.equal([null, null, null, null, 'Still here']);
  });

  it('sends the largest message that it allows, and states the limit for one byte more', async () => {
    const { topicId } = await net.topic(alice, 'private');
    const largest = 'x'.repeat(49_000 - '{"text":""}'.length);
    await alice.sendMessage(topicId, largest);
    expect(texts(await alice.readMessages(topicId))).to.deep.equal([largest]);
    expect((await refusal(alice.sendMessage(topicId, `${largest}x`), 'MESSAGE_TOO_LARGE')).reason).to.include('49000');
  });

  it('refuses what JSON cannot carry, an unknown topic, and the cursor of another', async () => {
    const [{ topicId }, other] = [await net.topic(alice), await net.topic(alice)];
    const circular = { self: {} };
    circular.self = circular;
    for (const content of ['', null, undefined, { amount: 1n }, NaN, circular]) {
      await refusal(alice.sendMessage(topicId, content), 'INVALID_INPUT');
    }
    await refusal(alice.readMessages(9999), 'TOPIC_NOT_FOUND');
    await alice.sendMessage(other.topicId, 'Hi');
    const [{ cursor }] = await alice.readMessages(other.topicId);
    await refusal(alice.readMessages(topicId, { after: cursor }), 'INVALID_INPUT');
  });

  it('delivers new messages to an iterator and to a callback', async () => {
    const { topicId } = await net.topic(alice);
    await alice.sendMessage(topicId, 'Before');
    const heard = [];
    const [subscription, stop] = [bob.subscribe(topicId), bob.onMessage(topicId, ({ text }) => heard.push(text))];
    await Promise.all([subscription.ready, stop.ready]);
    for (const text of ['One', 'Two']) await alice.sendMessage(topicId, text);

    const iterated = [];
    for await (const event of subscription) if (iterated.push(event.message.text) === 2) break;
    await until(() => heard.length === 2);
    stop();
    expect([iterated, heard]).to.deep.equal([
      ['One', 'Two'],
      ['One', 'Two'],
    ]);
  });

  it('manages an app: members, roles, permissions, nicknames and a transfer', async () => {
    const { appId } = await alice.createApplication('Club', 'For members', 'https://example.com');
    await refusal(bob.createApplication('Club'), 'NAME_TAKEN');
    const { topicId } = await alice.createTopic(appId, 'Notices', '', AccessLevel.PUBLIC_LIMITED);
    expect(await bob.getApplicationIdByName('Club')).to.equal(appId);
    expect(await bob.getTopicIdByName(appId, 'Notices')).to.equal(topicId);
    expect(await bob.canWrite(topicId, bob.address)).to.equal(false);

    await alice.addMember(appId, bob.address, 'Bob', 'Member, topic-manager');
    await alice.setTopicPermission(topicId, bob.address, 'READ_WRITE');
    expect(await bob.getMember(appId, bob.address)).to.include({
      nickname: 'Bob',
      roles: Role.MEMBER | Role.TOPIC_MANAGER,
    });
    expect(await bob.getTopicPermission(topicId, bob.address)).to.equal(Permission.READ_WRITE);
    await alice.removeMember(appId, bob.address);
    expect(await alice.getApplicationMembers(appId)).to.deep.equal([alice.address]);

    await alice.setNicknameCooldown(appId, 3600);
    await bob.setNickname(appId, 'Robert');
    expect(await alice.getNickname(appId, bob.address)).to.equal('Robert');
    expect(await bob.canChangeNickname(appId, bob.address)).to.include({ canChange: false });

    await alice.transferApplicationOwnership(appId, bob.address);
    await bob.acceptApplicationOwnership(appId);
    expect(await alice.getApplication(appId)).to.include({ name: 'Club', owner: bob.address, topicCount: 1 });
  });
});
