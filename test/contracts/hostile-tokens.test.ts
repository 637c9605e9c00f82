import { expect } from 'chai';
import { ethers } from 'hardhat';
import { setUpEscrow } from './support/escrow';
import { eventsOf, expectRevert, FEE, gasOf, LIMITED, PAYLOAD, PUBLIC, Refusal } from './support/fixtures';

/** The escrowed topic and the limited one both charge in the token. Alice pays the limited one's fee directly. */
async function setUpToken(pickToken = ({ token }) => token) {
  const world = await setUpEscrow(pickToken);
  const { registry, currency, agent, alice } = world;
  await registry.connect(agent).setTopicMessageFee(LIMITED, currency, FEE);
  return { ...world, token: currency, pay: () => registry.connect(alice).sendMessage(LIMITED, PAYLOAD) };
}

describe('a token that', () => {
  it('returns nothing pays, is held, released and refunded', async () => {
    const { escrow, token, agent, alice, bob, pay, askMany, collect, expire } = await setUpToken(async (world) => {
      const strict = await ethers.deployContract('MockStrictToken');
      for (const payer of [world.alice, world.bob]) {
        await strict.mint(payer, 2n * FEE);
        await strict.connect(payer).approve(world.registry, 2n * FEE);
      }
      return strict;
    });

    await pay();
    await askMany(2);
    await collect([1]);
    await expire();
    await escrow.connect(bob).claimRefund(2);

    const balances = await Promise.all([alice, bob, agent, escrow].map((account) => token.balanceOf(account)));
    expect(balances).to.deep.equal([FEE, FEE, 1800, 0]);
  });

  it("returns false gives a sender with no funds no claim on others' deposits", async () => {
    const { registry, escrow, token, agent, rival, ask } = await setUpToken();
    await token.setRefusal(Refusal.RETURN_FALSE);
    await ask();

    await expectRevert(ask(rival), registry, 'InsufficientBalance');
    await escrow.connect(agent).disableEscrow(PUBLIC);
    await expectRevert(ask(rival), registry, 'InsufficientBalance');
    expect([await escrow.depositCount(), await token.balanceOf(escrow)]).to.deep.equal([1, FEE]);
  });

  it('reports a transfer that it did not make buys no deposit', async () => {
    const { registry, token, rival, ask } = await setUpToken();
    await token.setRefusal(Refusal.PRETEND_SUCCESS);
    await expectRevert(ask(rival), registry, 'TokenTransferFailed', token);
  });

  it('takes a cut is held at what arrived, so the last refund is covered too', async () => {
    const { escrow, token, alice, bob, ask, expire } = await setUpToken();
    await token.setTax(1000);

    await expect(ask(alice)).to.emit(escrow, 'DepositRecorded').withArgs(1, PUBLIC, alice, 900);
    await ask(bob);
    await expire();

    await expect(escrow.connect(alice).claimRefund(1)).to.changeTokenBalances(token, [escrow, alice], [-900, 810]);
    await expect(escrow.connect(bob).claimRefund(2)).to.changeTokenBalances(token, [escrow, bob], [-900, 810]);
  });

  it('takes a cut is credited at what arrived', async () => {
    const { registry, token, agent, pay } = await setUpToken();
    await token.setTax(1000);
    await token.setBlocked(agent, true);

    await pay();

    expect([await registry.creditOf(agent, token), await token.balanceOf(registry)]).to.deep.equal([810, 810]);
  });

  for (const refusal of ['REVERT', 'RETURN_FALSE', 'BURN_GAS']) {
    it(`blocks a payee (${refusal}) holds up nobody else, and its share waits as a credit`, async () => {
      const { registry, escrow, token, treasury, owner, agent, rival, pay, ask, collect } = await setUpToken();
      await token.setRefusal(Refusal[refusal]);
      await token.setBlocked(owner, true);
      await ask();

      for (const [holder, settle] of [
        [registry, pay],
        [escrow, () => collect([1])],
      ]) {
        const settled = await settle();
        await expect(settled).to.changeTokenBalances(token, [agent, owner, treasury], [900, 0, 50]);
        await expect(settled).to.emit(holder, 'CreditAdded').withArgs(owner, token, 50);
        expect(await gasOf(settled)).to.be.below(600_000);

        await expectRevert(holder.connect(owner).withdrawCredit(token, owner), holder, 'TokenTransferFailed', token);
        await expect(holder.connect(owner).withdrawCredit(token, rival)).to.changeTokenBalance(token, rival, 50);
        expect(await token.balanceOf(holder)).to.equal(0);
      }
    });
  }

  it('blocks the sender stops its messages, and turns its refund into a credit', async () => {
    const { registry, escrow, token, bob, rival, ask, expire } = await setUpToken();
    await ask();
    await token.setBlocked(bob, true);
    await expire();

    await expectRevert(ask(), registry, 'TokenTransferFailed', token);
    await escrow.connect(bob).claimRefund(1);
    await expect(escrow.connect(bob).withdrawCredit(token, rival)).to.changeTokenBalance(token, rival, FEE);
  });

  describe('calls back', () => {
    async function expectHookRefused(sending, token, contract) {
      const hook = (await eventsOf(sending, token)).find(({ name }) => name === 'HookRan');
      expect(contract.interface.parseError(hook.args.result).name).to.equal('ReentrancyGuardReentrantCall');
    }

    it('cannot nest a fee inside a fee', async () => {
      const { registry, escrow, token, agent, ask } = await setUpToken();
      await escrow.connect(agent).disableEscrow(PUBLIC);

      await token.setHook(registry, registry.interface.encodeFunctionData('sendMessage', [PUBLIC, PAYLOAD]));
      await expectHookRefused(ask(), token, registry);
      expect(await token.balanceOf(agent)).to.equal(900);
    });

    it('cannot nest a deposit inside a deposit or a fee', async () => {
      const { registry, escrow, token, ask, pay } = await setUpToken();

      for (const outer of [ask, pay]) {
        await token.setHook(registry, registry.interface.encodeFunctionData('sendMessage', [PUBLIC, PAYLOAD]));
        await expectHookRefused(outer(), token, registry);
      }
      expect([await escrow.depositCount(), await token.balanceOf(escrow)]).to.deep.equal([1, FEE]);
    });

    it('cannot settle inside a settlement', async () => {
      const { escrow, token, agent, askMany, answer, expire } = await setUpToken();
      await askMany(2);
      await answer([1, 2]);
      await expire();

      await token.setHook(escrow, escrow.interface.encodeFunctionData('releaseDeposit', [2, 0]));
      await expectHookRefused(escrow.connect(agent).releaseDeposit(1, 0), token, escrow);
      expect(await token.balanceOf(escrow)).to.equal(FEE);
    });

    it('cannot deposit or settle a batch inside a settlement', async () => {
      const { registry, escrow, token, askMany, collect } = await setUpToken();
      await askMany(3);
      await token.mint(token, FEE);
      await token.setHook(token, token.interface.encodeFunctionData('approve', [registry.target, FEE]));
      await askMany(1);

      for (const [index, [target, name, args]] of [
        [registry, 'sendMessage', [PUBLIC, PAYLOAD]],
        [escrow, 'batchReleaseDeposits', [[4], []]],
        [escrow, 'batchClaimRefunds', [[4]]],
      ].entries()) {
        await token.setHook(target, target.interface.encodeFunctionData(name, args));
        await expectHookRefused(collect([index + 1]), token, escrow);
      }
      expect([await escrow.depositCount(), await token.balanceOf(escrow)]).to.deep.equal([4, FEE]);
    });

    it('cannot make a deposit larger than its fee', async () => {
      const { escrow, token, bob, ask } = await setUpToken();
      await token.setHook(token, token.interface.encodeFunctionData('mint', [escrow.target, 2n ** 96n]));
      await expect(ask()).to.emit(escrow, 'DepositRecorded').withArgs(1, PUBLIC, bob, FEE);
    });
  });
});
