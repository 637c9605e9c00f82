import { expect } from 'chai';
import { setUpEscrow } from './support/escrow';
import {
  APP,
  balanceIn,
  eventsOf,
  expectRevert,
  FEE,
  gasOf,
  NATIVE,
  OnPayment,
  PAYLOAD,
  PUBLIC,
  smartWallet,
} from './support/fixtures';

/** One smart wallet is both the application's owner and the treasury. */
async function setUpPayee(onPayment) {
  const world = await setUpEscrow();
  const { registry, owner } = world;
  const payee = await smartWallet(onPayment);
  await registry.connect(owner).transferApplicationOwnership(APP, payee.address);
  await registry.connect(payee.runner).acceptApplicationOwnership(APP);
  await registry.setTreasury(payee.address);
  return { ...world, payee };
}

describe('a smart wallet that', () => {
  it('accepts the coin is paid at once', async () => {
    const { payee, ask, collect } = await setUpPayee(OnPayment.ACCEPT);
    await ask();
    await expect(collect([1])).to.changeEtherBalance(payee.wallet, 100);
  });

  for (const behaviour of ['REJECT', 'BURN_GAS']) {
    it(`refuses the coin (${behaviour}) blocks neither a fee nor a release, and withdraws elsewhere`, async () => {
      const { registry, escrow, agent, rival, payee, ask, collect } = await setUpPayee(OnPayment[behaviour]);
      await ask();
      await escrow.connect(agent).disableEscrow(PUBLIC);

      for (const [holder, settle] of [
        [registry, () => ask()],
        [escrow, () => collect([1])],
      ]) {
        const settled = await settle();
        await expect(settled).to.changeEtherBalance(agent, 900);
        expect(await gasOf(settled)).to.be.below(350_000);
        expect([await holder.creditOf(payee.address, NATIVE), await balanceIn(NATIVE, holder)]).to.deep.equal([
          100, 100,
        ]);

        const asPayee = holder.connect(payee.runner);
        await expectRevert(asPayee.withdrawCredit(NATIVE, payee.address), holder, 'NativeTransferFailed');
        await expectRevert(asPayee.withdrawCredit(NATIVE, NATIVE), holder, 'ZeroAddress');
        const withdrawn = await asPayee.withdrawCredit(NATIVE, rival);
        await expect(withdrawn).to.changeEtherBalance(rival, 100);
        await expect(withdrawn).to.emit(holder, 'CreditWithdrawn').withArgs(payee.address, NATIVE, rival, 100);
        await expectRevert(asPayee.withdrawCredit(NATIVE, rival), holder, 'NoCredit');
      }
    });
  }

  it('refuses the coin keeps its change and its refund as credits', async () => {
    const { registry, escrow, expire } = await setUpEscrow();
    const sender = await smartWallet(OnPayment.REJECT);

    await registry.connect(sender.runner).sendMessage(PUBLIC, PAYLOAD, { value: FEE + 7n });
    await expire();
    await escrow.connect(sender.runner).claimRefund(1);

    expect(await registry.creditOf(sender.address, NATIVE)).to.equal(7);
    expect(await escrow.creditOf(sender.address, NATIVE)).to.equal(FEE);
  });

  it('calls back is refunded once, and withdraws once', async () => {
    const { escrow, ask, expire } = await setUpEscrow();
    const { wallet, runner, address } = await smartWallet(OnPayment.REJECT);
    for (const sender of [runner, runner, undefined]) await ask(sender);
    await expire();
    await escrow.connect(runner).claimRefund(2);

    for (const [name, args] of [
      ['claimRefund', [1]],
      ['withdrawCredit', [NATIVE, address]],
    ]) {
      await wallet.setHook(escrow, escrow.interface.encodeFunctionData(name, args));
      const [hook] = await eventsOf(escrow.connect(runner)[name](...args), wallet);
      expect(escrow.interface.parseError(hook.args.result).name).to.equal('ReentrancyGuardReentrantCall');
    }
    expect([await balanceIn(NATIVE, wallet), await balanceIn(NATIVE, escrow)]).to.deep.equal([2n * FEE, FEE]);
  });

  it('sends a message while it is being paid leaves the count and the links right', async () => {
    const { registry, escrow, agent, payee, ask } = await setUpPayee(OnPayment.ACCEPT);
    await escrow.connect(agent).disableEscrow(PUBLIC);
    await payee.wallet.setHook(registry, registry.interface.encodeFunctionData('sendMessage', [PUBLIC, PAYLOAD]));

    const links = (await eventsOf(ask(), registry)).filter(({ name }) => name === 'MessagesLinked');

    expect(links.map(({ args }) => args.previousCount)).to.deep.equal([0, 1, 2]);
    expect((await registry.getTopicHead(PUBLIC)).messageCount).to.equal(3);
  });
});
