import { loadFixture } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import { ethers, ignition } from 'hardhat';
import { MessagingModule } from '../../../ignition';

export const NATIVE = ethers.ZeroAddress;
export const Role = { MEMBER: 1, SUPPORT: 2, TOPIC_MANAGER: 4, ADMIN: 8, DELEGATE: 16 };
export const Permission = { NONE: 0, READ: 1, WRITE: 2, READ_WRITE: 3, ADMIN: 4 };
export const Status = { PENDING: 0, RELEASED: 1, REFUNDED: 2 };
export const OnPayment = { ACCEPT: 0, REJECT: 1, BURN_GAS: 2 };
export const Refusal = { REVERT: 0, RETURN_FALSE: 1, BURN_GAS: 2, PRETEND_SUCCESS: 3 };

export const [APP, OTHER_APP] = [1, 2];
export const [PUBLIC, LIMITED, PRIVATE, OTHER_TOPIC] = [1, 2, 3, 4];
export const UNKNOWN = 999;
export const PAYLOAD = '0xabcd';
export const FEE = 1000n;
export const TIMEOUT = 3600;

/**
 * `owner` has the first application, with a delegate, an admin, the topic manager `agent` and the member `alice`.
 * The agent owns a topic of each access level. `rival` has the other application and its topic. `bob` has nothing.
 */
async function community() {
  const [deployer, treasury, owner, delegate, admin, agent, alice, bob, rival] = await ethers.getSigners();
  const parameters = { Messaging: { treasury: treasury.address } };
  const contracts = await ignition.deploy(MessagingModule, { parameters });
  const { registry } = contracts;

  await registry.connect(owner).createApplication('Hub', 'A hub', 'https://hub.example', false);
  await registry.connect(owner).addMember(APP, delegate, '', Role.DELEGATE);
  await registry.connect(owner).addMember(APP, admin, '', Role.ADMIN);
  await registry.connect(owner).addMember(APP, agent, '', Role.TOPIC_MANAGER);
  await registry.connect(owner).addMember(APP, alice, '', Role.MEMBER);
  for (const [level, name] of ['Public', 'Limited', 'Private'].entries()) {
    await registry.connect(agent).createTopic(APP, name, `${name} talk`, level);
  }
  await registry.connect(rival).createApplication('Rival', '', '', true);
  await registry.connect(rival).createTopic(OTHER_APP, 'Elsewhere', '', 0);

  const token = await ethers.deployContract('MockHostileToken');
  for (const payer of [alice, bob]) {
    await token.mint(payer, 1000n * FEE);
    await token.connect(payer).approve(registry, ethers.MaxUint256);
  }
  return { ...contracts, token, deployer, treasury, owner, delegate, admin, agent, alice, bob, rival };
}

/** A fresh copy of the community. Its token behaves until a test tells it not to. */
export function setUp() {
  return loadFixture(community);
}

/** A smart wallet, and a runner that makes `contract.connect(runner)` call through it. */
export async function smartWallet(onPayment = OnPayment.ACCEPT) {
  const wallet = await ethers.deployContract('MockWallet');
  await wallet.setOnPayment(onPayment);
  const runner = {
    provider: ethers.provider,
    sendTransaction: ({ to, data, value }) => wallet.execute(to, data, { value }),
  };
  return { wallet, runner, address: await wallet.getAddress() };
}

/** Asserts that a call reverts with this error, which must be in the ABI of `contract`. */
export function expectRevert(call, contract, error, ...args) {
  const assertion = expect(call).to.be.revertedWithCustomError(contract, error);
  return args.length === 0 ? assertion : assertion.withArgs(...args);
}

/** A transaction's logs that any of `contracts` can decode, in order. */
export async function eventsOf(sending, ...contracts) {
  const { logs } = await (await sending).wait();
  return logs.flatMap((log) => contracts.map((contract) => contract.interface.parseLog(log)).find(Boolean) ?? []);
}

export async function gasOf(sending) {
  return (await (await sending).wait()).gasUsed;
}

export function balanceIn(token, account) {
  return token === NATIVE ? ethers.provider.getBalance(account) : token.balanceOf(account);
}

export function range(first, count) {
  return Array.from({ length: count }, (_, index) => first + index);
}
