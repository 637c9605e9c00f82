import { expect } from 'chai';
import { parseEther } from 'ethers';
import { type Antenna, DepositStatus, NATIVE_TOKEN } from '../../../sdk';
import { MockStrictToken__factory } from '../../../sdk/typechain';
import { refusal, texts } from '../../support/assertions';
import { admit, describeOnEachNode } from '../../support/network';

describeOnEachNode('Fees and escrow', (net) => {
  let agent: Antenna, bob: Antenna, usd;
  before(async () => {
    [agent, bob] = [net.client(1), net.client(2)];
    usd = await net.token([bob]);
  });

  async function paidTopic({
    token = usd.target,
    amount = '0.15',
    timeout = 0,
    owner = agent,
    access = 'public',
  } = {}) {
    const topic = await net.topic(owner, access);
    await owner.setTopicMessageFee(topic.topicId, token, amount);
    if (timeout > 0) await owner.enableEscrow(topic.topicId, timeout);
    return topic;
  }

  it('converts whole tokens exactly, and approves no more than the fee', async () => {
    const { topicId } = await paidTopic();
    expect(await bob.getTopicMessageFee(topicId)).to.deep.equal({ token: usd.target, amount: 150_000n });
    await refusal(agent.setTopicMessageFee(topicId, usd.target, '0.0000001'), 'INVALID_INPUT');

    const before = await usd.balanceOf(bob.address);
    await Promise.all(['a', 'b', 'c'].map((text) => bob.sendMessage(topicId, text)));
    expect(before - (await usd.balanceOf(bob.address))).to.equal(450_000n);
    expect(await usd.allowance(bob.address, net.deployment.registry)).to.equal(0n);
    expect(await bob.getSendTerms(topicId, agent.address)).to.include({ amount: 0n });
  });

  it('resets an allowance for a token that demands it', async () => {
    const strict = await net.token([bob], (signer) => new MockStrictToken__factory(signer).deploy());
    const { topicId } = await paidTopic({ token: strict.target });
    await net.mined(strict.connect(net.signer(bob)).approve(net.deployment.registry, 1));
    await bob.sendMessage(topicId, 'Paid');
    expect(await strict.balanceOf(bob.address)).to.equal(99_850_000n);
  });

  it('pays nothing above the cap, in another token, or beyond the balance', async () => {
    const { topicId } = await paidTopic();
    expect((await refusal(bob.sendMessage(topicId, 'Hi', { maxFee: '0.1' }), 'FEE_ABOVE_LIMIT')).reason).to.include(
      '0.15 MOCK',
    );
    await refusal(bob.sendMessage(topicId, 'Hi', { maxFee: 1, feeToken: 'native' }), 'FEE_ABOVE_LIMIT');
    await refusal(net.client(3).sendMessage(topicId, 'Hi'), 'INSUFFICIENT_BALANCE');
    expect(await bob.readMessages(topicId)).to.deep.equal([]);
  });

  it('holds the owner to the terms that the sender saw', async () => {
    const { topicId } = await paidTopic({ token: 'native', timeout: 60 });
    const terms = await bob.getSendTerms(topicId);
    const changes = [
      () => agent.enableEscrow(topicId, 600),
      () => agent.disableEscrow(topicId),
      () => agent.setTopicMessageFee(topicId, 'native', '5'),
    ];
    for (const change of changes) {
      await change();
      await expect(bob.sendMessage(topicId, 'Hi', { terms })).to.be.rejectedWith(/terms|fee/i);
    }
    expect(await bob.readMessages(topicId)).to.deep.equal([]);
  });

  it('caps the fee for a new topic', async () => {
    const { appId } = await agent.createApplication('Open house', '', '', true);
    await agent.setTopicCreationFee(appId, 'native', '0.5');
    await refusal(bob.createTopic(appId, 'Mine', '', 'public', { maxFee: '0.4' }), 'FEE_ABOVE_LIMIT');
    const before = await agent.getBalance();
    await bob.createTopic(appId, 'Mine', '', 'public', { maxFee: '0.5' });
    expect((await agent.getBalance()) - before).to.equal(parseEther('0.475'));
  });

  it('shows an inbox, newest first, with decrypted text and the time left', async () => {
    const topic = await paidTopic({ timeout: 3600, access: 'private' });
    await admit(agent, topic, bob);
    const first = await bob.sendMessage(topic.topicId, 'First');
    await net.passTime(1800);
    const second = await bob.sendMessage(topic.topicId, 'Second');

    const inbox = await agent.getEscrowInbox(topic.topicId);
    expect(inbox.map(({ id, messageText, txHash }) => [id, messageText, txHash])).to.deep.equal([
      [second.depositId, 'Second', second.txHash],
      [first.depositId, 'First', first.txHash],
    ]);
    expect(inbox[1]).to.include({ formattedAmount: '0.15 MOCK', sender: bob.address, expired: false });
    expect(inbox[1].remainingSeconds).to.be.within(1700, 1800);
    expect(await bob.getMessageDepositId(first.txHash)).to.equal(first.depositId);
    expect(await bob.getDepositTxHash(first.depositId)).to.equal(first.txHash);
  });

  it('pays for an answer, refunds silence, and counts both by token', async () => {
    const owner = await net.newcomer();
    const { topicId } = await paidTopic({ timeout: 60, owner });
    const [answered, ignored] = [await bob.sendMessage(topicId, 'One?'), await bob.sendMessage(topicId, 'Two?')];
    await owner.respondToDeposits(topicId, 'One!', [answered.depositId]);
    await refusal(bob.claimRefund(ignored.depositId), 'TIMEOUT_NOT_EXPIRED');
    await net.passTime(60);

    await refusal(bob.claimRefund(answered.depositId), 'ALREADY_RESPONDED');
    expect(await bob.getDepositTimer(ignored.depositId)).to.include({ expired: true, canClaim: true });
    await bob.claimRefund(ignored.depositId);
    await owner.releaseDeposit(answered.depositId, 7);
    expect(await usd.balanceOf(owner.address)).to.equal(142_500n);
    expect(await owner.getDepositMessageRef(answered.depositId)).to.equal(7n);
    expect(await bob.getMessageDepositStatus(answered.txHash)).to.equal(DepositStatus.Released);
    expect(await owner.getEscrowInbox(topicId)).to.deep.equal([]);

    await refusal(owner.sendMessage(topicId, 'Late', { replyTo: ignored.txHash }), 'DEPOSIT_REFUNDED');
    await owner.sendMessage(topicId, 'Late', { replyTo: ignored.txHash, skipRefundCheck: true });
    expect(texts(await bob.readMessages(topicId))).to.deep.equal(['One?', 'Two?', 'One!', 'Late']);

    await owner.setTopicMessageFee(topicId, NATIVE_TOKEN, 1);
    await owner.respondAndRelease(topicId, 'Three!', [(await bob.sendMessage(topicId, 'Three?')).depositId]);
    expect(await bob.getWalletCredibility(owner.address)).to.include({
      responseRate: 66.66,
      depositsReceived: 3,
      formattedEarned: '0.135 MOCK, 0.9 ETH',
      formattedRefunded: '0.15 MOCK, 0 ETH',
    });
  });

  it('settles in batches', async () => {
    const { topicId } = await paidTopic({ token: 'native', timeout: 60 });
    const ids = (await Promise.all(['a', 'b', 'c', 'd'].map((text) => bob.sendMessage(topicId, text)))).map(
      ({ depositId }) => depositId,
    );
    await refusal(agent.respondToDeposits(topicId, '0x', ids), 'INVALID_INPUT');
    await agent.respondToDeposits(topicId, '0xabcd', ids.slice(0, 2));
    await agent.batchReleaseDeposits(ids.slice(0, 2));
    await net.passTime(60);
    await bob.batchClaimRefunds(ids.slice(2));
    expect(await Promise.all(ids.map((id) => bob.getDepositStatus(id)))).to.deep.equal([1, 1, 2, 2]);
    await refusal(bob.getDeposit(9999), 'DEPOSIT_NOT_FOUND');
  });
});
