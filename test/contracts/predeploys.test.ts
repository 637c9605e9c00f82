import { loadFixture, setCode } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { AbiCoder, concat, id, keccak256, toBeHex, ZeroAddress, ZeroHash } from 'ethers';
import { artifacts, ethers } from 'hardhat';

const PORT = toBeHex(0x42, 20);
const SALT = id('salt');

async function deployed() {
  await setCode(PORT, (await artifacts.readArtifact('MockSettlementPort')).deployedBytecode);
  const [signer] = await ethers.getSigners();
  const [port, token] = [
    await ethers.getContractAt('MockSettlementPort', PORT),
    await ethers.deployContract('MockToken', [6]),
  ];
  await token.mint(signer, 5);
  const user = await ethers.deployContract('MockSettlementUser');
  const call = (name: string, ...args) => user.interface.encodeFunctionData(name, args);
  return { signer, port, token, user, call };
}

describe('the mock port', () => {
  it('gives the answers and reverts that were set, and reads local contracts otherwise', async () => {
    const { signer, port, token, user, call } = await loadFixture(deployed);
    const far = toBeHex(0xfa7, 20);
    await port.setAnswer(far, call('token'), AbiCoder.defaultAbiCoder().encode(['address'], [token.target]));
    await port.setRevert(far, '0x01', '0xbad0');

    expect(await user.keepBalance.staticCall(far, signer)).to.equal(5);
    await expect(user.tryRead(far, '0x01')).to.emit(user, 'Caught').withArgs('0xbad0');
    await expect(port.l2Read(user, call('refuse', 7)))
      .to.be.revertedWithCustomError(user, 'Refused')
      .withArgs(7);
    await expect(port.l2Read(far, '0x02'))
      .to.be.revertedWithCustomError(port, 'NoAnswerSet')
      .withArgs(ethers.getAddress(far), '0x02');
  });

  it("has the real one's limits on size", async () => {
    const { port, user, call } = await loadFixture(deployed);
    await expect(port.l2Read(user, new Uint8Array(16_385))).to.be.revertedWithCustomError(port, 'ReadTooLarge');
    await expect(port.l2Read(user, call('zeroes', 23_937))).to.be.revertedWithCustomError(port, 'AnswerTooLarge');
  });
});

describe('a forwarding proxy', () => {
  it('is created once, where the factory said, for each salt', async () => {
    const { token } = await loadFixture(deployed);
    const factory = await ethers.deployContract('SettlementForwardingProxyFactory', [PORT]);
    const [plain, salted] = await Promise.all([ZeroHash, SALT].map((salt) => factory.computeProxyAddress(token, salt)));

    await expect(factory.createProxy(token)).to.emit(factory, 'ProxyCreated').withArgs(token, plain, ZeroHash);
    await expect(factory.createProxy(token)).not.to.emit(factory, 'ProxyCreated');
    expect(await factory.createProxy.staticCall(token)).to.equal(plain);
    await factory.createProxyWithSalt(token, SALT);
    const proxy = await ethers.getContractAt('SettlementForwardingProxy', salted);
    expect([await proxy.IMPL(), await proxy.SETTLEMENT_PORT()]).to.deep.equal([token.target, PORT]);
  });

  it("has its target's getters and reverts, and takes no write and no coin", async () => {
    const { signer, token } = await loadFixture(deployed);
    const proxy = token.attach(await ethers.deployContract('SettlementForwardingProxy', [PORT, token]));

    expect([await proxy.balanceOf(signer), await proxy.symbol()]).to.deep.equal([5, 'MOCK']);
    await expect(proxy.transfer(ZeroAddress, 1)).to.be.revertedWithCustomError(token, 'ERC20InvalidReceiver');
    await expect(proxy.approve(signer, 1, { gasLimit: 1_000_000 })).to.be.reverted;
    const { data } = await proxy.symbol.populateTransaction();
    await expect(signer.sendTransaction({ to: proxy, data, value: 1 })).to.be.reverted;
  });
});

describe('Create2Factory', () => {
  it('deploys to the computed address, once, and refuses no code', async () => {
    const factory = await ethers.deployContract('Create2Factory');
    const { bytecode } = await artifacts.readArtifact('MockSettlementUser');
    const address = await factory.computeAddress(SALT, keccak256(bytecode));

    await expect(factory.deploy(SALT, bytecode)).to.emit(factory, 'Deployed').withArgs(address, SALT);
    expect(await (await ethers.getContractAt('MockSettlementUser', address)).kept()).to.equal(0);
    await expect(factory.deploy(SALT, bytecode)).to.be.revertedWithCustomError(factory, 'FailedDeployment');
    await expect(factory.deploy(SALT, '0x')).to.be.revertedWithCustomError(factory, 'Create2EmptyBytecode');
    await expect(factory.deploy(SALT, '0x00', { value: 3 })).to.changeEtherBalance(
      await factory.computeAddress(SALT, keccak256('0x00')),
      3,
    );
  });
});

describe('Multicall', () => {
  it('gives every result, and reverts as a call does unless told to go on', async () => {
    const { user, call } = await loadFixture(deployed);
    const multicall = await ethers.deployContract('Multicall');
    const [good, bad] = [call('kept'), call('refuse', 7)].map((callData) => ({ target: user.target, callData }));

    expect(await multicall.aggregate.staticCall([good, good])).to.deep.equal([
      await ethers.provider.getBlockNumber(),
      [ZeroHash, ZeroHash],
    ]);
    expect((await multicall.tryAggregate.staticCall(false, [bad, good]))[1]).to.deep.equal([
      [false, user.interface.encodeErrorResult('Refused', [7])],
      [true, ZeroHash],
    ]);
    await expect(multicall.aggregate([good, bad])).to.be.revertedWithCustomError(user, 'Refused');
    await expect(multicall.tryAggregate(true, [bad])).to.be.revertedWithCustomError(user, 'Refused');
  });
});

describe('MinimalProxyFactory', () => {
  it('makes EIP-1167 clones with their own storage, initialized at once', async () => {
    const { token, user, call } = await loadFixture(deployed);
    const factory = await ethers.deployContract('MinimalProxyFactory');
    const setUp = call('setToken', token.target);
    const [bare, salted] = [
      await factory.createClone.staticCall(user, '0x'),
      await factory.computeCloneAddress(user, setUp, SALT),
    ];

    await expect(factory.createClone(user, '0x')).to.emit(factory, 'CloneCreated').withArgs(user, bare);
    await factory.createCloneWithSalt(user, '0x', SALT);
    await factory.createCloneWithSalt(user, setUp, SALT);
    expect(await ethers.provider.getCode(bare)).to.equal(
      concat(['0x363d3d373d3d3d363d73', user.target as string, '0x5af43d82803e903d91602b57fd5bf3']),
    );
    expect([await user.attach(bare).token(), await user.attach(salted).token()]).to.deep.equal([
      ZeroAddress,
      token.target,
    ]);

    await expect(factory.createCloneWithSalt(user, setUp, SALT)).to.be.revertedWithCustomError(
      factory,
      'FailedDeployment',
    );
    await expect(factory.createClone(ZeroAddress, '0x')).to.be.revertedWithCustomError(factory, 'NotAContract');
    await expect(factory.createClone(user, call('refuse', 1))).to.be.revertedWithCustomError(user, 'Refused');
  });
});

describe('SettlementProbe', () => {
  it('reverts rather than give its target less gas than a read is promised', async () => {
    const { user, call } = await loadFixture(deployed);
    const probe = await ethers.getContractFactory('SettlementProbe');
    const { data } = await probe.getDeployTransaction(user, call('kept'));

    expect(await ethers.provider.call({ data, gasLimit: 6_000_000 })).to.equal(concat(['0x01', ZeroHash]));
    await expect(ethers.provider.call({ data, gasLimit: 5_000_000 })).to.be.revertedWithCustomError(
      probe,
      'TooLittleGas',
    );
  });
});
