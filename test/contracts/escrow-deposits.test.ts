import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { setUpEscrow } from './support/escrow';
import {
  eventsOf,
  expectRevert,
  FEE,
  LIMITED,
  NATIVE,
  PAYLOAD,
  PUBLIC,
  setUp,
  Status,
  TIMEOUT,
  UNKNOWN,
} from './support/fixtures';

describe('escrow settings', () => {
  it('take a timeout from a minute to a week', async () => {
    const { escrow, agent } = await setUp();
    const asAgent = escrow.connect(agent);

    for (const timeout of [60, 604_800]) {
      await expect(asAgent.enableEscrow(PUBLIC, timeout)).to.emit(escrow, 'EscrowEnabled').withArgs(PUBLIC, timeout);
      expect(await escrow.topicEscrowTimeout(PUBLIC)).to.equal(timeout);
    }
    for (const timeout of [0, 59, 604_801, 2 ** 24 + 60]) {
      await expectRevert(asAgent.enableEscrow(PUBLIC, timeout), escrow, 'InvalidTimeout');
    }
    expect([await escrow.isEscrowEnabled(PUBLIC), await escrow.topicEscrowEnabled(LIMITED)]).to.deep.equal([
      true,
      false,
    ]);
  });

  it("are for the topic's owner alone", async () => {
    const { escrow, owner } = await setUp();

    await expectRevert(escrow.connect(owner).enableEscrow(PUBLIC, TIMEOUT), escrow, 'NotTopicOwner');
    await expectRevert(escrow.connect(owner).disableEscrow(PUBLIC), escrow, 'NotTopicOwner');
    await expectRevert(escrow.enableEscrow(UNKNOWN, TIMEOUT), escrow, 'TopicNotFound');
  });

  it('pay fees out at once when disabled, and leave pending deposits alone', async () => {
    const { escrow, agent, ask } = await setUpEscrow();
    await ask();

    await expect(escrow.connect(agent).disableEscrow(PUBLIC)).to.emit(escrow, 'EscrowDisabled').withArgs(PUBLIC);

    await expect(ask()).to.changeEtherBalances([agent, escrow], [900, 0]);
    expect(await escrow.getPendingDeposits(PUBLIC)).to.deep.equal([1]);
  });
});

describe('deposits', () => {
  it('hold the whole fee, and record their terms and their block', async () => {
    const { registry, escrow, owner, agent, bob } = await setUpEscrow();

    const asked = await registry.connect(bob).sendMessage(PUBLIC, PAYLOAD, { value: 3n * FEE });

    await expect(asked).to.changeEtherBalances([bob, escrow, registry, agent], [-FEE, FEE, 0, 0]);
    await expect(asked).to.emit(escrow, 'DepositRecorded').withArgs(1, PUBLIC, bob, FEE);
    const fields = [1, PUBLIC, bob.address, agent.address, NATIVE, FEE, owner.address, await time.latest(), TIMEOUT];
    expect(await escrow.getDeposit(1)).to.deep.equal([...fields, Status.PENDING]);
    expect(await escrow.getDeposits([1])).to.deep.equal([[...fields, Status.PENDING, false, asked.blockNumber]]);
    expect(await escrow.depositCount()).to.equal(1);
  });

  it('are logged before their message, and so are their answers', async () => {
    const { registry, escrow, ask, collect } = await setUpEscrow();
    const names = async (sending) => (await eventsOf(sending, registry, escrow)).map(({ name }) => name).join(' ');

    expect(await names(ask())).to.equal('DepositRecorded RecipientStatsUpdated MessagesLinked MessageSent');
    expect(await names(collect([1]))).to.equal(
      'DepositResponseRecorded MessagesLinked MessageSent DepositReleased DepositReleasedByOwner RecipientStatsUpdated',
    );
  });

  it('are not made on a free topic', async () => {
    const { registry, escrow, agent, ask } = await setUpEscrow();
    await registry.connect(agent).setTopicMessageFee(PUBLIC, NATIVE, 0);
    await expect(ask()).not.to.emit(escrow, 'DepositRecorded');
  });

  it('never read as pending under an unknown id', async () => {
    const { escrow } = await setUpEscrow();

    for (const id of [0, 1]) {
      await expectRevert(escrow.getDeposit(id), escrow, 'DepositNotFound');
      await expectRevert(escrow.getDeposits([id]), escrow, 'DepositNotFound');
      await expectRevert(escrow.getDepositStatus(id), escrow, 'DepositNotFound');
      expect([await escrow.canClaimRefund(id), await escrow.hasResponse(id)]).to.deep.equal([false, false]);
    }
  });

  it('are booked, answered and released for others by the registry alone', async () => {
    const { escrow, agent, bob, ask } = await setUpEscrow();
    await ask();

    const forged = [PUBLIC, bob, agent, agent, NATIVE, FEE, TIMEOUT];
    await expectRevert(escrow.recordDeposit(forged), escrow, 'OnlyRegistry');
    await expectRevert(escrow.connect(agent).recordResponses(PUBLIC, [1], agent), escrow, 'OnlyRegistry');
    await expectRevert(escrow.releaseFor(agent, [1]), escrow, 'OnlyRegistry');
  });

  describe('that are pending', () => {
    it('come whole, oldest first, or in pages, newest first', async () => {
      const { escrow, askMany, answer, collect } = await setUpEscrow();
      await askMany(7);
      await collect([1, 4, 7]);
      await answer([2]);

      expect(await escrow.getPendingDeposits(PUBLIC)).to.deep.equal([2, 3, 5, 6]);
      expect(await escrow.getPendingDepositsPage(PUBLIC, 0, 3)).to.deep.equal([[6, 5, 3], 2]);
      expect(await escrow.getPendingDepositsPage(PUBLIC, 2, 3)).to.deep.equal([[2], 0]);
      expect(await escrow.getPendingDepositsPage(PUBLIC, 0, 4)).to.deep.equal([[6, 5, 3, 2], 0]);
      expect(await escrow.getPendingDepositsPage(LIMITED, 0, 4)).to.deep.equal([[], 0]);
    });

    it('are all found even if the cursor and its neighbour settle between pages', async () => {
      const { escrow, askMany, collect } = await setUpEscrow();
      await askMany(6);
      const [, cursor] = await escrow.getPendingDepositsPage(PUBLIC, 0, 2);

      await collect([cursor, 3]);

      expect(await escrow.getPendingDepositsPage(PUBLIC, cursor, 10)).to.deep.equal([[2, 1], 0]);
    });

    it('refuse a cursor from elsewhere', async () => {
      const { escrow, ask } = await setUpEscrow();
      await ask();

      await expectRevert(escrow.getPendingDepositsPage(LIMITED, 1, 1), escrow, 'DepositNotInTopic', 1, LIMITED);
      await expectRevert(escrow.getPendingDepositsPage(PUBLIC, 2, 1), escrow, 'DepositNotFound');
    });
  });
});
