import { expect } from 'chai';
import { ethers } from 'hardhat';
import {
  APP,
  expectRevert,
  FEE,
  NATIVE,
  OTHER_APP,
  OTHER_TOPIC,
  PAYLOAD,
  Permission,
  PUBLIC,
  setUp,
  TIMEOUT,
  UNKNOWN,
} from './support/fixtures';

describe('message fees', () => {
  for (const [fee, shares] of [
    [1000n, [900n, 50n, 50n]],
    [1019n, [919n, 50n, 50n]],
    [19n, [19n, 0n, 0n]],
  ]) {
    it(`split ${fee} into ${shares.join(', ')}, in the coin and in a token`, async () => {
      const { registry, token, treasury, owner, agent, bob } = await setUp();
      const [accounts, changes] = [
        [bob, agent, owner, treasury, registry],
        [-fee, ...shares, 0],
      ];

      await registry.connect(agent).setTopicMessageFee(PUBLIC, NATIVE, fee);
      const inCoin = await registry.connect(bob).sendMessage(PUBLIC, PAYLOAD, { value: fee });
      await expect(inCoin).to.changeEtherBalances(accounts, changes);
      await expect(inCoin)
        .to.emit(registry, 'FeeCollected')
        .withArgs(NATIVE, fee, agent, shares[0], owner, shares[1], shares[2]);

      await registry.connect(agent).setTopicMessageFee(PUBLIC, token, fee);
      await expect(registry.connect(bob).sendMessage(PUBLIC, PAYLOAD)).to.changeTokenBalances(token, accounts, changes);
    });
  }

  it("give 95% to a topic's owner who also owns the application", async () => {
    const { registry, treasury, rival } = await setUp();
    await registry.connect(rival).setTopicMessageFee(OTHER_TOPIC, NATIVE, FEE);

    const send = registry.sendMessage(OTHER_TOPIC, PAYLOAD, { value: FEE });
    await expect(send).to.changeEtherBalances([rival, treasury], [950, 50]);
  });

  it('return any excess value, on a free, a coin and a token topic', async () => {
    const { registry, token, agent, bob } = await setUp();

    for (const [currency, fee, cost] of [
      [NATIVE, 0n, 0n],
      [NATIVE, FEE, FEE],
      [token, FEE, 0n],
    ]) {
      await registry.connect(agent).setTopicMessageFee(PUBLIC, currency, fee);
      const send = registry.connect(bob).sendMessage(PUBLIC, PAYLOAD, { value: 5n * FEE });
      await expect(send).to.changeEtherBalances([bob, registry], [-cost, 0]);
    }
  });

  it("spare the topic's admins, escrow or not", async () => {
    const { registry, escrow, owner, delegate, admin, agent, alice, bob } = await setUp();
    await registry.connect(agent).setTopicMessageFee(PUBLIC, NATIVE, FEE);
    await registry.connect(agent).setTopicPermission(PUBLIC, alice, Permission.ADMIN);
    await escrow.connect(agent).enableEscrow(PUBLIC, TIMEOUT);

    for (const user of [owner, delegate, admin, agent, alice]) {
      expect(await registry.getSendTerms(PUBLIC, user)).to.deep.equal([NATIVE, 0, 0]);
      await expect(registry.connect(user).sendMessage(PUBLIC, PAYLOAD, { value: FEE })).to.changeEtherBalance(user, 0);
    }
    expect(await escrow.depositCount()).to.equal(0);
    expect(await registry.getSendTerms(PUBLIC, bob)).to.deep.equal([NATIVE, FEE, TIMEOUT]);
  });

  it('say what the sender is short of', async () => {
    const { registry, token, agent, bob, rival } = await setUp();
    await registry.connect(agent).setTopicMessageFee(PUBLIC, NATIVE, FEE);
    await expectRevert(
      registry.sendMessage(PUBLIC, PAYLOAD, { value: FEE - 1n }),
      registry,
      'InsufficientNativePayment',
    );

    await registry.connect(agent).setTopicMessageFee(PUBLIC, token, FEE);
    await token.mint(rival, FEE - 1n);
    await token.connect(rival).approve(registry, FEE);
    await expectRevert(registry.connect(rival).sendMessage(PUBLIC, PAYLOAD), registry, 'InsufficientBalance');
    await token.connect(bob).approve(registry, FEE - 1n);
    await expectRevert(registry.connect(bob).sendMessage(PUBLIC, PAYLOAD), registry, 'InsufficientAllowance');
  });

  it("are set by the topic's admins, in a real token, up to 96 bits", async () => {
    const { registry, token, admin, alice, bob } = await setUp();
    const [asAdmin, limit] = [registry.connect(admin), 2n ** 96n - 1n];

    await expect(asAdmin.setTopicMessageFee(PUBLIC, token, limit))
      .to.emit(registry, 'TopicMessageFeeUpdated')
      .withArgs(PUBLIC, token, limit);
    expect(await registry.getTopicMessageFee(PUBLIC)).to.deep.equal([token.target, limit]);
    await expectRevert(
      asAdmin.setTopicMessageFee(PUBLIC, token, limit + 1n),
      registry,
      'FeeTooLarge',
      limit + 1n,
      limit,
    );
    await expectRevert(asAdmin.setTopicMessageFee(PUBLIC, bob, FEE), registry, 'NotAContract', bob);
    await expectRevert(asAdmin.setTopicMessageFee(UNKNOWN, token, FEE), registry, 'TopicNotFound');
    await expectRevert(registry.connect(alice).setTopicMessageFee(PUBLIC, token, 0), registry, 'NotAuthorized');
  });

  it('publish the shares that really apply', async () => {
    const { registry } = await setUp();
    const names = ['PLATFORM_FEE_BPS', 'PLATFORM_FEE_BPS_V7', 'APP_OWNER_FEE_BPS', 'BPS_DENOMINATOR'];
    expect(await Promise.all(names.map((name) => registry[name]()))).to.deep.equal([500, 500, 500, 10_000]);
  });

  describe('on agreed terms', () => {
    async function agreed() {
      const world = await setUp();
      const { registry, escrow, token, agent, bob } = world;
      await registry.connect(agent).setTopicMessageFee(PUBLIC, token, FEE);
      await escrow.connect(agent).enableEscrow(PUBLIC, TIMEOUT);
      const terms = await registry.getSendTerms(PUBLIC, bob);
      return { ...world, send: () => registry.connect(bob).sendMessageWithTerms(PUBLIC, PAYLOAD, ...terms) };
    }

    it('refuse a higher fee or another token, despite a standing allowance', async () => {
      const { registry, token, agent, send } = await agreed();
      const other = await ethers.deployContract('MockToken', [6]);

      await registry.connect(agent).setTopicMessageFee(PUBLIC, token, FEE + 1n);
      await expectRevert(send(), registry, 'TermsChanged', token, FEE + 1n, TIMEOUT);
      await registry.connect(agent).setTopicMessageFee(PUBLIC, other, 1);
      await expectRevert(send(), registry, 'TermsChanged', other, 1, TIMEOUT);
    });

    it('refuse another timeout, or none', async () => {
      const { registry, escrow, token, agent, send } = await agreed();

      for (const timeout of [TIMEOUT + 1, TIMEOUT - 1, 0]) {
        const asAgent = escrow.connect(agent);
        await (timeout === 0 ? asAgent.disableEscrow(PUBLIC) : asAgent.enableEscrow(PUBLIC, timeout));
        await expectRevert(send(), registry, 'TermsChanged', token, FEE, timeout);
      }
    });

    it('take the same fee, a lower one or none', async () => {
      const { registry, token, agent, bob, send } = await agreed();

      for (const fee of [FEE, 1n, 0n]) {
        await registry.connect(agent).setTopicMessageFee(PUBLIC, token, fee);
        await expect(send()).to.changeTokenBalance(token, bob, -fee);
      }
    });
  });
});

describe('topic creation fees', () => {
  it("give 95% to the application's owner and return the excess", async () => {
    const { registry, token, treasury, bob, rival } = await setUp();
    const [accounts, changes] = [
      [bob, rival, treasury, registry],
      [-FEE, 950, 50, 0],
    ];

    await expect(registry.connect(rival).setTopicCreationFee(OTHER_APP, NATIVE, FEE))
      .to.emit(registry, 'TopicCreationFeeUpdated')
      .withArgs(OTHER_APP, NATIVE, FEE);
    const inCoin = registry.connect(bob).createTopic(OTHER_APP, 'A', '', 0, { value: 2n * FEE });
    await expect(inCoin).to.changeEtherBalances(accounts, changes);

    await registry.connect(rival).setTopicCreationFee(OTHER_APP, token, FEE);
    const inToken = registry.connect(bob).createTopicWithTerms(OTHER_APP, 'B', '', 0, token, FEE);
    await expect(inToken).to.changeTokenBalances(token, accounts, changes);
    expect((await registry.getApplication(OTHER_APP)).slice(-2)).to.deep.equal([token.target, FEE]);
  });

  it('spare nobody', async () => {
    const { registry, owner } = await setUp();
    await registry.connect(owner).setTopicCreationFee(APP, NATIVE, FEE);
    await expectRevert(registry.connect(owner).createTopic(APP, 'A', '', 0), registry, 'InsufficientNativePayment');
  });

  it('keep to the cap and the token that the creator agreed to', async () => {
    const { registry, token, bob, rival } = await setUp();
    const create = (currency, cap) => registry.connect(bob).createTopicWithTerms(OTHER_APP, 'A', '', 0, currency, cap);
    await registry.connect(rival).setTopicCreationFee(OTHER_APP, token, FEE);

    await expectRevert(create(token, FEE - 1n), registry, 'TermsChanged', token, FEE, 0);
    await expectRevert(create(NATIVE, FEE), registry, 'TermsChanged', token, FEE, 0);
  });

  it("are set by the application's admins alone", async () => {
    const { registry, owner, agent } = await setUp();
    await expectRevert(registry.connect(agent).setTopicCreationFee(APP, NATIVE, 1), registry, 'NotAuthorized');
    await expectRevert(registry.connect(owner).setTopicCreationFee(APP, agent, 1), registry, 'NotAContract');
  });
});
