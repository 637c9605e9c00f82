import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { setUpEscrow } from './support/escrow';
import {
  APP,
  expectRevert,
  FEE,
  gasOf,
  LIMITED,
  NATIVE,
  OTHER_TOPIC,
  PAYLOAD,
  PUBLIC,
  range,
  Status,
  TIMEOUT,
  UNKNOWN,
} from './support/fixtures';

describe('an answer', () => {
  it('marks the deposits that it names, and no others', async () => {
    const { registry, escrow, agent, askMany, answer } = await setUpEscrow();
    await askMany(2);

    await registry.connect(agent).sendMessage(PUBLIC, PAYLOAD);
    await expect(answer([2]))
      .to.emit(escrow, 'DepositResponseRecorded')
      .withArgs(2, PUBLIC, agent)
      .and.to.emit(registry, 'MessageSent');

    expect([await escrow.hasResponse(1), await escrow.depositResponseRecorded(2)]).to.deep.equal([false, true]);
    expect(await escrow.getDepositStatus(2)).to.equal(Status.PENDING);
  });

  it("comes from the topic's owner, has a payload, and names 1 to 50 deposits of that topic", async () => {
    const { registry, owner, agent, ask, answer } = await setUpEscrow();
    const asAgent = registry.connect(agent);
    await ask();

    await expectRevert(registry.connect(owner).respondToDeposits(PUBLIC, PAYLOAD, [1]), registry, 'NotTopicOwner');
    await expectRevert(registry.connect(owner).respondAndRelease(PUBLIC, PAYLOAD, [1]), registry, 'NotTopicOwner');
    await expectRevert(asAgent.respondToDeposits(UNKNOWN, PAYLOAD, [1]), registry, 'TopicNotFound');
    await expectRevert(asAgent.respondToDeposits(PUBLIC, '0x', [1]), registry, 'EmptyResponse');
    await expectRevert(asAgent.respondToDeposits(LIMITED, PAYLOAD, [1]), registry, 'DepositNotInTopic', 1, LIMITED);
    await expectRevert(answer([]), registry, 'EmptyBatch');
    await expectRevert(answer(range(1, 51)), registry, 'BatchTooLarge');
    await expectRevert(answer([1, 2]), registry, 'DepositNotFound');
  });

  it('is given once', async () => {
    const { registry, askMany, answer, collect } = await setUpEscrow();
    await askMany(2);

    await expectRevert(collect([1, 1]), registry, 'AlreadyResponded', 1);
    await answer([1]);
    await expectRevert(answer([1]), registry, 'AlreadyResponded', 1);
    await collect([2]);
    await expectRevert(answer([2]), registry, 'AlreadyResolved');
  });

  it('is taken up to the last second before the deadline', async () => {
    const { registry, escrow, askMany, answer } = await setUpEscrow();
    await askMany(2);
    const [first, second] = (await escrow.getDeposits([1, 2])).map(({ depositedAt, timeout }) => depositedAt + timeout);

    await time.setNextBlockTimestamp(first - 1n);
    await answer([1]);
    await time.setNextBlockTimestamp(second);
    await expectRevert(answer([2]), registry, 'DepositExpired', 2, second);
  });
});

describe('a release', () => {
  it('splits an answered deposit and keeps its reference', async () => {
    const { escrow, treasury, owner, agent, ask, answer } = await setUpEscrow();
    await ask();
    await answer([1]);

    const released = await escrow.connect(agent).releaseDeposit(1, 77);

    await expect(released).to.changeEtherBalances([escrow, agent, owner, treasury], [-FEE, 900, 50, 50]);
    await expect(released).to.emit(escrow, 'DepositReleased').withArgs(1, PUBLIC, 900, 50, 50);
    await expect(released).to.emit(escrow, 'DepositReleasedByOwner').withArgs(1, PUBLIC, agent, 77);
    expect([await escrow.getDepositMessageRef(1), await escrow.depositMessageRef(1)]).to.deep.equal([77, 77]);
    expect([await escrow.getDepositStatus(1), await escrow.hasResponse(1)]).to.deep.equal([Status.RELEASED, true]);
  });

  it('needs an answer, even after the deadline, and happens once', async () => {
    const { escrow, agent, askMany, answer, expire } = await setUpEscrow();
    const asAgent = escrow.connect(agent);
    await askMany(2);
    await answer([1]);
    await expire();

    await expectRevert(asAgent.releaseDeposit(2, 0), escrow, 'NoResponse', 2);
    await expectRevert(asAgent.releaseDeposit(3, 0), escrow, 'DepositNotFound');
    await expectRevert(asAgent.batchReleaseDeposits([1, 1], []), escrow, 'AlreadyResolved');
    await asAgent.releaseDeposit(1, 0);
    await expectRevert(asAgent.releaseDeposit(1, 0), escrow, 'AlreadyResolved');
  });

  it('is open to anyone from the deadline on, and still pays the owner', async () => {
    const { escrow, agent, bob, ask, answer, expire } = await setUpEscrow();
    await ask();
    await answer([1]);

    await expectRevert(escrow.connect(bob).releaseDeposit(1, 0), escrow, 'NotTopicOwner');
    await expire();
    await expect(escrow.connect(bob).releaseDeposit(1, 77)).to.changeEtherBalances([agent, bob], [900, 0]);
    expect(await escrow.getDepositMessageRef(1)).to.equal(0);
  });

  it('takes 1 to 50 deposits in a batch, with a reference for each or none', async () => {
    const { escrow, agent, askMany, answer } = await setUpEscrow();
    const asAgent = escrow.connect(agent);
    await askMany(50);
    await answer(range(1, 50));

    await expectRevert(asAgent.batchReleaseDeposits([], []), escrow, 'EmptyBatch');
    await expectRevert(asAgent.batchReleaseDeposits(range(1, 51), []), escrow, 'BatchTooLarge');
    await expectRevert(asAgent.batchReleaseDeposits([1, 2], [1]), escrow, 'ArrayLengthMismatch');
    await expect(asAgent.batchReleaseDeposits(range(1, 50), range(101, 50))).to.changeEtherBalance(agent, 50 * 900);
    expect(await escrow.getDepositMessageRef(50)).to.equal(150);
  });

  it("pays each topic's owner in a batch across topics, with the application's share if it owns that too", async () => {
    const { registry, escrow, treasury, owner, agent, bob, rival, ask, answer, expire } = await setUpEscrow();
    await registry.connect(rival).setTopicMessageFee(OTHER_TOPIC, NATIVE, 2n * FEE);
    await escrow.connect(rival).enableEscrow(OTHER_TOPIC, TIMEOUT);
    await ask();
    await registry.connect(bob).sendMessage(OTHER_TOPIC, PAYLOAD, { value: 2n * FEE });
    await answer([1]);
    await registry.connect(rival).respondToDeposits(OTHER_TOPIC, PAYLOAD, [2]);

    await expectRevert(escrow.connect(agent).batchReleaseDeposits([1, 2], []), escrow, 'NotTopicOwner');
    await expire();
    await expect(escrow.connect(bob).batchReleaseDeposits([1, 2], [])).to.changeEtherBalances(
      [agent, owner, rival, treasury, escrow],
      [900, 50, 1900, 150, -3000],
    );
  });

  it('pays each deposit of a batch on the terms that it was made under', async () => {
    const { registry, escrow, token, owner, agent, bob, rival, ask, collect } = await setUpEscrow();
    await ask();
    await registry.connect(owner).transferApplicationOwnership(APP, rival);
    await registry.connect(rival).acceptApplicationOwnership(APP);
    await ask();
    await registry.connect(agent).setTopicMessageFee(PUBLIC, token, 2n * FEE);
    await registry.connect(bob).sendMessage(PUBLIC, PAYLOAD);

    const released = await collect([1, 3, 2]);

    await expect(released).to.changeEtherBalances([agent, owner, rival, escrow], [1800, 50, 50, -2n * FEE]);
    await expect(released).to.changeTokenBalances(token, [agent, owner, rival, escrow], [1800, 0, 100, -2n * FEE]);
  });
});

describe('a refund', () => {
  it('returns the whole fee from the deadline on, once', async () => {
    const { escrow, bob, ask } = await setUpEscrow();
    await ask();
    const deadline = (await time.latest()) + TIMEOUT;

    await time.setNextBlockTimestamp(deadline - 1);
    await expectRevert(escrow.connect(bob).claimRefund(1), escrow, 'TimeoutNotExpired');
    expect(await escrow.canClaimRefund(1)).to.equal(false);
    await time.setNextBlockTimestamp(deadline);
    const refunded = await escrow.connect(bob).claimRefund(1);

    await expect(refunded).to.changeEtherBalances([bob, escrow], [FEE, -FEE]);
    await expect(refunded).to.emit(escrow, 'DepositRefunded').withArgs(1, PUBLIC, bob, FEE);
    expect([await escrow.getDepositStatus(1), await escrow.canClaimRefund(1)]).to.deep.equal([Status.REFUNDED, false]);
    await expectRevert(escrow.connect(bob).claimRefund(1), escrow, 'AlreadyResolved');
  });

  it('is for the sender of an unanswered deposit', async () => {
    const { escrow, agent, bob, askMany, answer, expire } = await setUpEscrow();
    await askMany(2);
    await answer([2]);
    await expire();

    expect([await escrow.canClaimRefund(1), await escrow.canClaimRefund(2)]).to.deep.equal([true, false]);
    await expectRevert(escrow.connect(agent).claimRefund(1), escrow, 'NotDepositor');
    await expectRevert(escrow.connect(bob).claimRefund(2), escrow, 'AlreadyResponded', 2);
    await expectRevert(escrow.connect(bob).claimRefund(3), escrow, 'DepositNotFound');
  });

  it('comes on time whatever any owner does', async () => {
    const { registry, escrow, token, owner, agent, alice, ask, expire } = await setUpEscrow();
    await ask(alice);

    await escrow.connect(agent).enableEscrow(PUBLIC, 604_800);
    await registry.connect(agent).setTopicMessageFee(PUBLIC, token, 1);
    await registry.connect(owner).removeMember(APP, alice);
    await registry.setTreasury(escrow);
    await registry.renounceOwnership();
    await expire();

    await expect(escrow.connect(alice).claimRefund(1)).to.changeEtherBalance(alice, FEE);
  });

  it('takes 1 to 50 deposits in a batch, across tokens, all or none', async () => {
    const { registry, escrow, token, agent, alice, bob, ask, askMany, expire } = await setUpEscrow();
    const asBob = escrow.connect(bob);
    await askMany(2);
    await ask(alice);
    await registry.connect(agent).setTopicMessageFee(PUBLIC, token, 7);
    await ask();
    await expire();

    await expectRevert(asBob.batchClaimRefunds([]), escrow, 'EmptyBatch');
    await expectRevert(asBob.batchClaimRefunds(range(1, 51)), escrow, 'BatchTooLarge');
    await expectRevert(asBob.batchClaimRefunds([1, 3]), escrow, 'NotDepositor');
    await expectRevert(asBob.batchClaimRefunds([1, 4, 1]), escrow, 'AlreadyResolved');
    const refunded = await asBob.batchClaimRefunds([1, 4, 2]);
    await expect(refunded).to.changeEtherBalance(bob, 2n * FEE);
    await expect(refunded).to.changeTokenBalance(token, bob, 7);
  });

  it('costs the same in an inbox of 3 and of 100', async () => {
    const costs = [];
    for (const size of [3, 100]) {
      const { escrow, bob, askMany, expire } = await setUpEscrow();
      await askMany(size);
      await expire();
      costs.push(await gasOf(escrow.connect(bob).claimRefund(size - 1)));
    }
    expect(costs[1]).to.equal(costs[0]);
  });
});

describe('credibility', () => {
  it('is all zeroes with no history', async () => {
    const { escrow, agent } = await setUpEscrow();
    expect(await escrow.getCredibility(agent)).to.deep.equal([0, 0, 0, 0, 0, 0]);
    expect(await escrow.getTokenTotalsPage(agent, 0, 10)).to.deep.equal([]);
  });

  it('counts settled deposits, and keeps each token apart', async () => {
    const { registry, escrow, token, agent, bob, askMany, collect, expire } = await setUpEscrow();
    await askMany(2);
    await registry.connect(agent).setTopicMessageFee(PUBLIC, token, 200);
    await askMany(2);
    await collect([1, 3]);
    await expire();

    await expect(escrow.connect(bob).claimRefund(4)).to.emit(escrow, 'RecipientStatsUpdated').withArgs(agent, 4, 2, 1);

    const [inCoin, inToken] = [
      [NATIVE, 900, 0],
      [token.target, 180, 200],
    ];
    expect(await escrow.getCredibility(agent)).to.deep.equal([6666, 4, 2, 1, 1080, 200]);
    expect(await escrow.getRecipientStats(agent)).to.deep.equal([4, 2, 1, 1]);
    expect([await escrow.amountEarned(agent), await escrow.amountRefunded(agent)]).to.deep.equal([1080, 200]);
    expect(await escrow.getTokenTotals(agent, token)).to.deep.equal(inToken);
    expect(await escrow.getTokenTotalsPage(agent, 0, 10)).to.deep.equal([inCoin, inToken]);
    expect(await escrow.getTokenTotalsPage(agent, 1, 1)).to.deep.equal([inToken]);
  });
});
