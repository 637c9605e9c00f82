import { expect } from 'chai';
import { AnchorClient } from 'eqty-core';
import { Contract, toBeHex } from 'ethers';
import { ethers } from 'hardhat';

const entries = (count: number) =>
  Array.from({ length: count }, (_, index) => ({ key: toBeHex(index % 2, 32), value: toBeHex(index, 32) }));

describe('Anchor', () => {
  let anchor, sender;

  before(async () => {
    [sender] = await ethers.getSigners();
    anchor = await ethers.deployContract('Anchor');
  });

  it("logs each entry with its sender and time, repeated keys too, through the original's ABI", async () => {
    const original = new Contract(anchor.target, AnchorClient.ABI, sender);
    const receipt = await (await original.anchor(entries(3))).wait();
    const { timestamp } = await receipt.getBlock();

    expect(anchor.interface.getFunction('anchor').selector).to.equal('0x8f09b699');
    expect(receipt.logs.map((log) => [...anchor.interface.parseLog(log).args])).to.deep.equal(
      entries(3).map(({ key, value }) => [key, value, sender.address, timestamp]),
    );
    expect(await original.maxAnchors()).to.equal(100);
  });

  it('takes from none to 100 entries, and no payment', async () => {
    await expect(anchor.anchor([])).not.to.emit(anchor, 'Anchored');
    await expect(anchor.anchor(entries(100))).to.emit(anchor, 'Anchored');
    await expect(anchor.anchor(entries(101))).to.be.revertedWithCustomError(anchor, 'TooManyAnchors');
    await expect(anchor.anchor([], { value: 1 })).to.be.reverted;
  });

  it('tells the block that it was deployed in', async () => {
    expect(await anchor.firstBlock()).to.equal((await anchor.deploymentTransaction().wait()).blockNumber);
  });
});
