import { loadFixture, setBalance } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { AbiCoder, id as hashOf, toBeHex, ZeroHash } from 'ethers';
import { ethers } from 'hardhat';
import { messageId } from '../../sdk/appchain/messages';
import { BLANK_MESSAGE, HERE, NATIVE, postedBy } from './support/crosschain';

const [SETTLEMENT, SIDE] = [8453, 10];
const [GATEWAY, USDC] = [toBeHex(0x6a7e, 20), toBeHex(0x1234, 20)].map((address) => ethers.getAddress(address));
const Delivery = { DELIVERED: 1, FAILED: 2, REFUSED: 3, REFUNDED: 4 };
const LONG = 'x'.repeat(32);
const METADATA = AbiCoder.defaultAbiCoder().encode(['string', 'string', 'uint8'], [LONG, LONG, 6]);

async function appchain() {
  const [relayer, owner, alice, bob] = await ethers.getSigners();
  const mailbox = await ethers.deployContract('Mailbox', [SETTLEMENT, owner, relayer]);
  await setBalance(mailbox.target as string, 1000);
  await mailbox.openRoute(SETTLEMENT, GATEWAY, true);
  await mailbox.openRoute(SIDE, GATEWAY, true);
  const executor = await ethers.getContractAt('Executor', await mailbox.executor());
  return { mailbox, executor, receiver: await ethers.deployContract('MockReceiver', [executor]), owner, alice, bob };
}

describe('Mailbox', () => {
  let mailbox, executor, receiver, owner, alice, bob;
  beforeEach(async () => ({ mailbox, executor, receiver, owner, alice, bob } = await loadFixture(appchain)));

  const refuses = (sending, error, from = mailbox) => expect(sending).to.be.revertedWithCustomError(from, error);
  const statusOf = (message) => mailbox.deliveryOf(messageId(message));
  const callTo = (contract, name, args = []) => ({
    recipient: contract.target,
    data: contract.interface.encodeFunctionData(name, args),
    gasLimit: 100_000,
  });

  async function next({ sourceChainId = SETTLEMENT, ...fields }) {
    const [nonce, previousId] = await mailbox.received(sourceChainId);
    const parties = { gateway: GATEWAY, sender: alice.address, recipient: bob.address };
    return { ...BLANK_MESSAGE, nonce, previousId, sourceChainId, targetChainId: HERE, ...parties, ...fields };
  }

  async function deliver(fields, isAllowed = true) {
    const message = await next(fields);
    await mailbox.deliver(message, isAllowed, { gasLimit: 8_000_000 });
    return message;
  }

  /** Delivers by a retry, which has no gas bound, so that it also works on code instrumented for coverage. */
  async function bridged(fields = {}) {
    const message = await deliver({ token: USDC, amount: 100, data: METADATA, ...fields }, false);
    await mailbox.retry(message);
    return ethers.getContractAt('BridgedToken', await mailbox.bridgedToken(message.sourceChainId, message.token));
  }

  describe('delivering', () => {
    it('takes each message once, in order, from the relayer, and from the tied Gateway', async () => {
      const first = await deliver({ amount: 5 });
      const second = await next({ amount: 6 });
      await refuses(mailbox.connect(owner).deliver(second, true), 'NotRelayer');
      for (const wrong of [first, { ...second, nonce: 2 }, { ...second, previousId: ZeroHash }]) {
        await refuses(mailbox.deliver(wrong, true), 'MessageOutOfOrder');
      }
      for (const change of [{ gateway: USDC }, { targetChainId: 1 }, { sourceChainId: 1, gateway: NATIVE }]) {
        await refuses(mailbox.deliver({ ...second, ...change }, true), 'WrongDestination');
      }
      await expect(mailbox.deliver(second, true)).to.changeEtherBalances([mailbox, bob], [-6, 6]);
    });

    it("makes one token for each asset of each chain, also for another chain's coin", async () => {
      const tokens = [await bridged(), await bridged(), await bridged({ sourceChainId: SIDE })];
      tokens.push(await bridged({ sourceChainId: SIDE, token: NATIVE }));

      expect(new Set(tokens.map(({ target }) => target)).size).to.equal(3);
      expect(await Promise.all(tokens.map((token) => token.balanceOf(bob)))).to.deep.equal([200, 200, 100, 100]);
      expect([await tokens[0].name(), await tokens[0].decimals()]).to.deep.equal([LONG, 6]);
      expect(await ethers.provider.getBalance(mailbox)).to.equal(1000);
    });

    it('makes a token with the longest name and symbol at the first attempt [gas bound]', async () => {
      const message = await deliver({ token: USDC, amount: 100, data: METADATA });
      const token = await ethers.getContractAt('BridgedToken', await mailbox.bridgedToken(SETTLEMENT, USDC));
      expect([await statusOf(message), await token.balanceOf(bob)]).to.deep.equal([Delivery.DELIVERED, 100]);
    });

    it('gives the largest call all of its gas, and tells it the origin', async () => {
      const note = `0x${'ff'.repeat(16_288)}`;
      const message = await next({ ...callTo(receiver, 'hear', [note]), gasLimit: 5_000_000 });
      await expect(mailbox.deliver(message, true))
        .to.emit(receiver, 'Received')
        .withArgs(SETTLEMENT, alice, note, (gas) => gas > 5_000_000n);
    });

    it('goes past a delivery that fails or burns its gas, and lets anyone retry it, once', async () => {
      await receiver.setBroken(true);
      const failed = [
        await deliver(callTo(receiver, 'hear', ['0x'])),
        await deliver({ recipient: receiver.target, amount: 5 }),
      ];
      const burner = await deliver(callTo(receiver, 'burnGas'));
      const after = await deliver({ amount: 1 });
      expect(await Promise.all([...failed, burner, after].map(statusOf))).to.deep.equal([2, 2, 2, Delivery.DELIVERED]);
      for (const message of failed) await refuses(mailbox.retry(message), 'CallFailed', executor);

      await receiver.setBroken(false);
      for (const message of failed) await mailbox.connect(bob).retry(message);
      expect([await receiver.count(), await ethers.provider.getBalance(receiver)]).to.deep.equal([1, 5]);
      for (const message of [...failed, after, { ...burner, amount: 9 }])
        await refuses(mailbox.retry(message), 'NotRetryable');
    });

    it('lets only the relayer run what the allow-list refused', async () => {
      const message = await deliver(callTo(receiver, 'hear', ['0x']), false);
      expect([await statusOf(message), await receiver.count()]).to.deep.equal([Delivery.REFUSED, 0]);
      await refuses(mailbox.connect(alice).retry(message), 'NotRetryable');
      await expect(mailbox.retry(message)).to.emit(receiver, 'Received');
    });

    it('sends an undelivered deposit back at the word of its sender, once', async () => {
      const [deposit, call] = [await deliver({ amount: 5 }, false), await deliver({}, false)];
      await refuses(mailbox.connect(bob).refund(deposit), 'NotRefundable');
      for (const message of [call, await deliver({ amount: 1 })]) {
        await refuses(mailbox.connect(alice).refund(message), 'NotRefundable');
      }

      const { message } = await postedBy(mailbox, mailbox.connect(alice).refund(deposit));
      expect(message).to.include({ targetChainId: SETTLEMENT, recipient: alice.address, amount: '5', token: NATIVE });
      await refuses(mailbox.connect(alice).refund(deposit), 'NotRefundable');
      await refuses(mailbox.retry(deposit), 'NotRetryable');
    });

    it('lets no call mint, burn, or act as the Mailbox or its sender', async () => {
      const token = await bridged({ recipient: alice.address });
      const gift = await next({ amount: 5 });
      for (const call of [
        callTo(token, 'mint', [bob.address, 1]),
        callTo(token, 'burn', [alice.address, 1]),
        callTo(token, 'transfer', [bob.address, 1]),
        callTo(mailbox, 'carryOut', [gift]),
        callTo(mailbox, 'post', [SIDE, bob.address, '0x', 0]),
      ]) {
        expect(await statusOf(await deliver(call))).to.equal(Delivery.FAILED);
      }
      await refuses(token.mint(bob, 1), 'NotMailbox', token);
      await refuses(token.burn(alice, 1), 'NotMailbox', token);
      await refuses(mailbox.carryOut(gift), 'NotMailbox');
    });

    it("takes a watcher's calls with rising nonces, and no money that way", async () => {
      const observed = { ...(await next(callTo(receiver, 'hear', ['0x']))), gateway: NATIVE, nonce: 7 };
      await refuses(mailbox.connect(bob).deliverObserved(observed), 'NotRelayer');
      for (const change of [{ amount: 1 }, { gateway: GATEWAY }, { targetChainId: 1 }]) {
        await refuses(mailbox.deliverObserved({ ...observed, ...change }), 'WrongDestination');
      }
      await expect(mailbox.deliverObserved(observed)).to.emit(receiver, 'Received');
      await refuses(mailbox.deliverObserved(observed), 'MessageOutOfOrder');
    });
  });

  describe('sending', () => {
    it('burns a token, and records its way home in the slot of its id', async () => {
      const token = await bridged({ sourceChainId: SIDE });
      const { id, message } = await postedBy(mailbox, mailbox.connect(bob).withdraw(token, 30, alice));

      expect(message).to.include({
        targetChainId: SIDE,
        gateway: GATEWAY,
        token: USDC,
        amount: '30',
        sender: bob.address,
      });
      expect(await ethers.provider.getStorage(mailbox, id)).to.equal(id);
      expect(await token.totalSupply()).to.equal(70);
      await refuses(mailbox.connect(bob).withdraw(token, 71, alice), 'ERC20InsufficientBalance', token);
    });

    it('takes coins back into the reserve, for the settlement chain', async () => {
      const { message } = await postedBy(mailbox, mailbox.withdraw(NATIVE, 7, alice, { value: 7 }));
      expect([message.targetChainId, await ethers.provider.getBalance(mailbox)]).to.deep.equal([SETTLEMENT, 1007]);
    });

    it('refuses what could not arrive', async () => {
      await refuses(mailbox.withdraw(NATIVE, 7, alice, { value: 6 }), 'WrongValue');
      await refuses(mailbox.withdraw(NATIVE, 0, alice), 'ZeroAmount');
      await refuses(mailbox.withdraw(NATIVE, 7, GATEWAY, { value: 7 }), 'InvalidRecipient');
      await refuses(mailbox.withdraw(receiver, 7, alice), 'NotBridged');
      await refuses(mailbox.post(1, alice, '0x', 0), 'ChainNotWritable');
      await mailbox.openRoute(SETTLEMENT, GATEWAY, false);
      await refuses(mailbox.withdraw(NATIVE, 7, alice, { value: 7 }), 'ChainNotWritable');
    });
  });

  describe('its settings', () => {
    it('ties a chain to one Gateway for good', async () => {
      await refuses(mailbox.connect(owner).openRoute(1, GATEWAY, true), 'NotRelayer');
      await refuses(mailbox.openRoute(SIDE, USDC, true), 'GatewayFixed');
      await refuses(mailbox.openRoute(0, GATEWAY, true), 'WrongDestination');
      await refuses(mailbox.openRoute(1, NATIVE, true), 'WrongDestination');
    });

    it('lets the owner replace the relayer', async () => {
      await refuses(mailbox.setRelayer(bob), 'OwnableUnauthorizedAccount');
      await mailbox.connect(owner).setRelayer(bob);
      await refuses(mailbox.deliver(await next({ amount: 1 }), true), 'NotRelayer');
    });

    it('lets the owner realign a lane, which pays nothing twice', async () => {
      const first = await deliver({ amount: 5 });
      await refuses(mailbox.realign(SETTLEMENT, 9, hashOf('any')), 'OwnableUnauthorizedAccount');
      await mailbox.connect(owner).realign(SETTLEMENT, 0, ZeroHash);
      await expect(mailbox.deliver(first, true)).to.changeEtherBalance(bob, 0);
      expect(await mailbox.received(SETTLEMENT)).to.deep.equal([1, messageId(first)]);
    });
  });
});
