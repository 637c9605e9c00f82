import { time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { ZeroAddress, ZeroHash } from 'ethers';
import { historyLeaf, HistoryTree } from '../../sdk/appchain/history';
import { APPCHAIN, DELAY, rootsOf, setUpSettlement, TIMELOCK } from './support/crosschain';

describe('AppChainAnchor', () => {
  let anchors, owner, sequencer, alice;
  beforeEach(async () => ({ anchors, owner, sequencer, alice } = await setUpSettlement()));

  const anchor = (first, last, root = ZeroHash, by = sequencer) =>
    anchors.connect(by).anchor(first, rootsOf(last), root);
  const refuses = (sending, error, ...args) =>
    expect(sending)
      .to.be.revertedWithCustomError(anchors, error)
      .withArgs(...args);

  it("answers the original's read functions", async () => {
    const { stateRoot, transactionsRoot, receiptsRoot } = rootsOf(100);
    const roots = [stateRoot, transactionsRoot, receiptsRoot];
    expect([await anchors.appChainId(), await anchors.latestBlock()]).to.deep.equal([APPCHAIN, 0]);
    await expect(anchor(1, 100))
      .to.emit(anchors, 'Anchored')
      .withArgs(100, ...roots);

    expect(await anchors.latestBlock()).to.equal(100);
    expect(await anchors.getAnchor(100)).to.deep.equal([...roots, await time.latest()]);
    expect(await anchors.verifyAnchor(100, ...roots)).to.equal(true);
    for (const at of [0, 1, 2]) expect(await anchors.verifyAnchor(100, ...roots.with(at, ZeroHash))).to.equal(false);
    for (const none of [0, 99, 101]) {
      expect(await anchors.getAnchor(none)).to.deep.equal([ZeroHash, ZeroHash, ZeroHash, 0]);
      expect(await anchors.verifyAnchor(none, ZeroHash, ZeroHash, ZeroHash)).to.equal(false);
    }
  });

  it('lists its anchors by index, without those that were revoked', async () => {
    await anchor(1, 10);
    await anchor(11, 20);
    expect((await anchors.anchorAt(1)).toObject()).to.include({ firstBlock: 11n, blockNumber: 20n });

    await anchors.connect(owner).revoke(11);
    expect((await anchors.anchorAt(0)).blockNumber).to.equal(10);
    await refuses(anchors.anchorAt(1), 'NoSuchAnchor', 1);
  });

  it('takes anchors from the sequencer alone, each starting where the last ended', async () => {
    await refuses(anchor(1, 10, ZeroHash, owner), 'NotSequencer', owner.address);
    await refuses(anchor(0, 0), 'AnchorOutOfOrder', 0);
    await anchor(1, 10);
    for (const [first, last] of [
      [1, 10],
      [10, 20],
      [12, 20],
      [11, 10],
    ]) {
      await refuses(anchor(first, last), 'AnchorOutOfOrder', 10);
    }
  });

  it('verifies every block under anchors of any size, and no other', async () => {
    let first = 1;
    for (const size of [1, 2, 3, 5, 8]) {
      const blocks = Array.from({ length: size }, (_, at) => rootsOf(first + at));
      const tree = new HistoryTree(blocks.map(historyLeaf));
      expect(await anchors.verifyBlock(blocks[0], tree.prove(0))).to.equal(false);
      await anchor(first, first + size - 1, tree.root);
      for (const [at, block] of blocks.entries()) {
        expect(await anchors.verifyBlock(block, tree.prove(at))).to.equal(true);
        expect(await anchors.verifyBlock({ ...block, receiptsRoot: ZeroHash }, tree.prove(at))).to.equal(false);
      }
      first += size;
    }
    const covering = await Promise.all([1, 2, 3, 4, 11, 12, 19].map((block) => anchors.anchorCovering(block)));
    expect(covering.map(({ blockNumber }) => blockNumber)).to.deep.equal([1, 3, 3, 6, 11, 19, 19]);
    for (const block of [0, 20]) await refuses(anchors.anchorCovering(block), 'BlockNotAnchored', block);
    await refuses(anchors.anchorAt(5), 'NoSuchAnchor', 5);
  });

  it('recovers from an absurd height, and from all that followed it', async () => {
    const absurd = 2n ** 64n - 1n;
    await anchor(1, 10);
    await anchor(11, 20);
    await anchor(21, absurd);

    await refuses(anchors.connect(sequencer).revoke(15), 'OwnableUnauthorizedAccount', sequencer.address);
    await expect(anchors.connect(owner).revoke(15)).to.emit(anchors, 'AnchorsRevoked').withArgs(11, absurd);
    await refuses(anchors.connect(owner).revoke(15), 'BlockNotAnchored', 15);
    await anchor(11, 30);
    expect([await anchors.latestBlock(), (await anchors.getAnchor(20)).timestamp]).to.deep.equal([30, 0]);
  });

  it('is revocable until the very second that it settles, and never both', async () => {
    await anchor(1, 10);
    const settlesAt = (await time.latest()) + DELAY;
    await time.increaseTo(settlesAt - 1);
    await refuses(anchors.settledStateRoot(10), 'ChallengeDelayActive', settlesAt);
    await anchors.connect(owner).revoke.staticCall(10);

    await time.increaseTo(settlesAt);
    expect(await anchors.settledStateRoot(5)).to.equal(rootsOf(10).stateRoot);
    await refuses(anchors.connect(owner).revoke.staticCall(10), 'ChallengeDelayOver', settlesAt);
  });

  it('stops a stolen key at once, and installs a new one after the timelock', async () => {
    await refuses(anchors.connect(sequencer).dismissSequencer(), 'OwnableUnauthorizedAccount', sequencer.address);
    await refuses(anchors.connect(sequencer).proposeSequencer(alice), 'OwnableUnauthorizedAccount', sequencer.address);
    await refuses(anchors.installSequencer(), 'NoSequencerProposed');
    await anchors.connect(owner).dismissSequencer();
    await refuses(anchor(1, 1), 'NotSequencer', sequencer.address);

    await anchors.connect(owner).proposeSequencer(alice);
    await refuses(anchors.installSequencer(), 'TimelockActive', (await time.latest()) + TIMELOCK);
    await time.increase(TIMELOCK);
    await expect(anchors.installSequencer()).to.emit(anchors, 'SequencerChanged').withArgs(ZeroAddress, alice);
    await anchor(1, 1, ZeroHash, alice);
    await refuses(anchors.installSequencer(), 'NoSequencerProposed');
  });

  it('lets the owner withdraw a proposal', async () => {
    await anchors.connect(owner).proposeSequencer(alice);
    await anchors.connect(owner).proposeSequencer(ZeroAddress);
    await time.increase(TIMELOCK);
    await refuses(anchors.installSequencer(), 'NoSequencerProposed');
  });
});
