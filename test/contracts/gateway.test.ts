import { setCode } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { AbiCoder, encodeBytes32String, ZeroHash } from 'ethers';
import { messageId } from '../../sdk/appchain/messages';
import { MAILBOX_ADDRESS } from '../../sdk/core/deployment';
import { anchorMessage, APPCHAIN, BLANK_MESSAGE, HERE, NATIVE, postedBy, setUpSettlement } from './support/crosschain';
import { Refusal } from './support/fixtures';

describe('Gateway', () => {
  let world, anchors, gateway, executor, receiver, token, owner, alice, bob;
  beforeEach(async () => {
    ({ anchors, gateway, executor, receiver, token, owner, alice, bob } = world = await setUpSettlement());
    gateway = gateway.connect(alice);
  });

  const refuses = (sending, error, from = gateway) => expect(sending).to.be.revertedWithCustomError(from, error);
  const outbound = (fields) => ({
    ...BLANK_MESSAGE,
    sourceChainId: APPCHAIN,
    targetChainId: HERE,
    gateway: gateway.target,
    sender: alice.address,
    recipient: bob.address,
    ...fields,
  });
  const proven = async (fields) => [outbound(fields), await anchorMessage(world, outbound(fields))];
  const callTo = (contract, name, args) => ({
    recipient: contract.target,
    data: contract.interface.encodeFunctionData(name, args),
    gasLimit: 100_000,
  });
  const metadataOf = ({ message }) => AbiCoder.defaultAbiCoder().decode(['string', 'string', 'uint8'], message.data);

  describe('taking in', () => {
    it('numbers deposits and calls in one chain of ids', async () => {
      const first = await postedBy(gateway, gateway.deposit(NATIVE, 5, bob, { value: 5 }));
      const second = await postedBy(gateway, gateway.post(bob, '0x1234', 77));
      const route = { sourceChainId: HERE, targetChainId: APPCHAIN, gateway: gateway.target, sender: alice.address };

      expect(first.message).to.include({
        ...route,
        nonce: 0,
        previousId: ZeroHash,
        amount: '5',
        recipient: bob.address,
      });
      expect(second.message).to.include({ ...route, nonce: 1, previousId: first.id, amount: '0', data: '0x1234' });
      expect(await gateway.posted()).to.deep.equal([2, second.id]);
      expect(await gateway.locked(NATIVE)).to.equal(5);
    });

    it('counts what arrives of a token that takes a fee', async () => {
      await token.setTax(1000);
      const posted = await postedBy(gateway, gateway.deposit(token, 100, bob));
      expect([posted.message.amount, await gateway.locked(token)]).to.deep.equal(['90', 90]);
      expect(metadataOf(posted)).to.deep.equal(['Mock Token', 'MOCK', 18]);
    });

    it('refuses a token that moves nothing, says no, or deposits again meanwhile', async () => {
      await token.setRefusal(Refusal.PRETEND_SUCCESS);
      await refuses(gateway.deposit(token, 5000, bob), 'ZeroAmount');
      await token.setRefusal(Refusal.RETURN_FALSE);
      await refuses(gateway.deposit(token, 5000, bob), 'SafeERC20FailedOperation');
      await expect(gateway.deposit(bob, 1, bob)).to.be.reverted;

      await token.setHook(gateway, gateway.interface.encodeFunctionData('deposit', [token.target, 1, bob.address]));
      await expect(gateway.deposit(token, 5, bob))
        .to.emit(token, 'HookRan')
        .withArgs(false, gateway.interface.getError('ReentrancyGuardReentrantCall').selector);
    });

    it('takes a token whose name is a bytes32, is endless, or is missing', async () => {
      // Told apart by their length: `transferFrom` raises a count, `balanceOf` gives it, and the getters run `rest`.
      const dispatch = '36606414601157' + '36602414602157' + '602a56';
      const [transferFrom, balanceOf] = ['5b60015f54015f5560015f5260205ff3', '5b5f545f5260205ff3'];
      const metadataWith = async (rest: string) => {
        await setCode(token.target, `0x${dispatch}${transferFrom}${balanceOf}5b${rest}`);
        return metadataOf(await postedBy(gateway, gateway.deposit(token, 1, bob)));
      };
      expect(await metadataWith(`7f${encodeBytes32String('MKR').slice(2)}5f5260205ff3`)).to.deep.equal([
        'MKR',
        'MKR',
        18,
      ]);
      expect(await metadataWith('5f5ffd')).to.deep.equal(['', '', 18]);
      expect(await metadataWith('620200005ff3')).to.deep.equal(['', '', 18]);
      expect(await metadataWith('fe')).to.deep.equal(['', '', 18]);
    });

    it('refuses what would be lost, and what is over a limit', async () => {
      await refuses(gateway.deposit(NATIVE, 0, bob), 'ZeroAmount');
      await refuses(gateway.deposit(NATIVE, 5, bob, { value: 4 }), 'WrongValue');
      await refuses(gateway.deposit(token, 5, bob, { value: 5 }), 'WrongValue');
      for (const lost of [NATIVE, MAILBOX_ADDRESS]) await refuses(gateway.deposit(token, 5, lost), 'InvalidRecipient');
      await refuses(gateway.post(NATIVE, '0x', 0), 'InvalidRecipient');
      await refuses(gateway.post(bob, new Uint8Array(16_385), 0), 'CallTooLarge');
      await refuses(gateway.post(bob, '0x', 5_000_001), 'GasLimitTooHigh');
      await gateway.post(bob, new Uint8Array(16_384), 5_000_000);
    });
  });

  describe('paying out', () => {
    beforeEach(async () => {
      await gateway.deposit(token, 100, bob);
      await gateway.back({ value: 100 });
    });

    it('pays each message once, whoever brings it', async () => {
      const [coins, tokens] = [await proven({ amount: 30 }), await proven({ amount: 40, token: token.target })];
      await expect(gateway.connect(owner).execute(...tokens)).to.changeTokenBalance(token, bob, 40);
      await expect(gateway.execute(...coins)).to.changeEtherBalance(bob, 30);

      expect([await gateway.locked(NATIVE), await gateway.locked(token)]).to.deep.equal([70, 60]);
      await refuses(gateway.execute(...coins), 'AlreadyExecuted');
      await refuses(gateway.execute(coins[0], await anchorMessage(world, coins[0])), 'AlreadyExecuted');
    });

    it('refuses a forged message or proof', async () => {
      // A key whose path leaves the proof at an empty branch fails inside the library.
      const refusesAsForged = async (...claim) => {
        const { data } = await gateway.execute(...claim).catch((error) => error);
        expect(gateway.interface.parseError(data).name).to.be.oneOf(['InvalidProof', 'RLPInvalidEncoding']);
      };
      const [message, proof] = await proven({ amount: 1 });
      const [, another] = await proven({ amount: 2 });
      for (const change of [{ amount: 99 }, { recipient: alice.address }, { token: token.target }, { nonce: 1 }]) {
        await refusesAsForged({ ...message, ...change }, proof);
      }
      const { blockNumber, accountProof, storageProof } = another;
      for (const change of [{ accountProof }, { storageProof }, { accountProof: [] }, { storageProof: [] }]) {
        await refusesAsForged(message, { ...proof, ...change });
      }
      const byImpostor = await anchorMessage(world, message, { poster: bob.address });
      await refusesAsForged(message, byImpostor);
      await refuses(gateway.execute(message, { ...proof, blockNumber }), 'InvalidProof');
    });

    it('refuses a true message that is meant for another chain or Gateway', async () => {
      for (const change of [{ targetChainId: 1 }, { sourceChainId: 1 }, { gateway: bob.address }]) {
        await refuses(gateway.execute(...(await proven({ amount: 1, ...change }))), 'WrongDestination');
      }
    });

    it('waits out the challenge delay, and honours no revoked anchor', async () => {
      const message = outbound({ amount: 1 });
      const proof = await anchorMessage(world, message, { settle: false });
      await refuses(gateway.execute(message, proof), 'ChallengeDelayActive', anchors);
      await anchors.connect(owner).revoke(proof.blockNumber);
      await refuses(gateway.execute(message, proof), 'BlockNotAnchored', anchors);
    });

    it('never pays more of an asset than was locked', async () => {
      await token.mint(gateway, 1000);
      await refuses(gateway.execute(...(await proven({ amount: 101, token: token.target }))), 'ExceedsLocked');
    });

    it('turns a payout that fails into a credit', async () => {
      await token.setBlocked(bob, true);
      await gateway.execute(...(await proven({ amount: 40, token: token.target })));
      await expect(gateway.connect(bob).withdrawCredit(token, owner)).to.changeTokenBalance(token, owner, 40);
    });

    it('pays nothing while it measures a deposit', async () => {
      const claim = await proven({ amount: 40, token: token.target });
      await token.setHook(gateway, gateway.interface.encodeFunctionData('execute', claim));

      await expect(gateway.deposit(token, 50, bob))
        .to.emit(token, 'HookRan')
        .withArgs(false, gateway.interface.getError('ReentrancyGuardReentrantCall').selector);
      expect([await gateway.locked(token), await token.balanceOf(gateway)]).to.deep.equal([150, 150]);
      await expect(gateway.execute(...claim)).to.changeTokenBalance(token, bob, 40);
    });

    it('stops while its owner has it paused', async () => {
      const claim = await proven({ amount: 1 });
      await refuses(gateway.pause(), 'OwnableUnauthorizedAccount');
      await refuses(gateway.connect(owner).unpause(), 'ExpectedPause');
      await gateway.connect(owner).pause();
      await refuses(gateway.execute(...claim), 'EnforcedPause');
      await refuses(gateway.deposit(token, 1, bob), 'EnforcedPause');
      await refuses(gateway.unpause(), 'OwnableUnauthorizedAccount');
      await gateway.connect(owner).unpause();
      await expect(gateway.execute(...claim))
        .to.emit(gateway, 'MessageExecuted')
        .withArgs(messageId(claim[0]));
    });
  });

  describe('calling', () => {
    it('tells the recipient the origin, and leaves a call that fails to be tried again', async () => {
      const claim = await proven(callTo(receiver, 'hear', ['0xab']));
      await receiver.setBroken(true);
      await refuses(gateway.execute(...claim), 'CallFailed', executor);
      await receiver.setBroken(false);
      await expect(gateway.execute(...claim))
        .to.emit(receiver, 'Received')
        .withArgs(APPCHAIN, alice, '0xab', (gas) => gas > 100_000n);
      await refuses(executor.origin(), 'NoCallInProgress', executor);
    });

    it('cannot be starved of the gas that the sender asked for', async () => {
      const claim = await proven({ ...callTo(receiver, 'hear', ['0x']), gasLimit: 1_000_000 });
      await refuses(gateway.execute(...claim, { gasLimit: 1_000_000 }), 'NotEnoughGas', executor);
    });

    it("reaches neither the Gateway's tokens nor the Gateway, nor an address with no code", async () => {
      await gateway.deposit(token, 100, bob);
      for (const call of [
        callTo(token, 'transfer', [bob.address, 100]),
        callTo(token, 'transferFrom', [alice.address, bob.address, 100]),
        callTo(gateway, 'post', [bob.address, '0x', 0]),
        callTo(executor, 'execute', [outbound(callTo(receiver, 'hear', ['0x']))]),
        { recipient: bob.address },
      ]) {
        await refuses(gateway.execute(...(await proven(call))), 'CallFailed', executor);
      }
      await refuses(executor.execute(outbound({})), 'NotEndpoint', executor);
    });

    it('lets a recipient post a reply, but not run a second call under the first', async () => {
      const through = (name, args) =>
        callTo(receiver, 'forward', [gateway.target, gateway.interface.encodeFunctionData(name, args)]);
      const reply = await postedBy(
        gateway,
        gateway.execute(...(await proven(through('post', [bob.address, '0x', 0])))),
      );
      expect(reply.message.sender).to.equal(receiver.target);

      const inner = await proven(callTo(receiver, 'hear', ['0x']));
      await refuses(gateway.execute(...(await proven(through('execute', inner)))), 'CallFailed', executor);
    });
  });
});
