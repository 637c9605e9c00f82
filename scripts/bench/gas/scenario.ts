import { parseEther, toQuantity, ZeroAddress } from 'ethers';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { type Bench, envelope, filler, NATIVE_FEE, range, TOKEN_FEE } from './bench';

// The app's owner has the first four topics. The agent has the paid ones, so that their fees split three ways.
const TOPIC = { public: 1, bulk: 2, limited: 3, private: 4, coin: 5, token: 6, escrowCoin: 7, escrowToken: 8 };
const ESCROW_TIMEOUT = 3600;

/** The steps, in their order, that Clawntenna's figures in baseline.json come from. Change none of them. */
export async function runScenario(bench: Bench): Promise<void> {
  for (const part of [createTopics, manageMembers, sendFree, sendPaid, useEscrow, manageKeys, manageSchemas]) {
    await part(bench);
  }
}

async function createTopics({ registry, step, wallets: { owner, agent } }: Bench): Promise<void> {
  const asOwner = registry.connect(owner);
  await step('app.create.first', asOwner.createApplication('My App', 'A demo application', 'https://myapp.com', false));
  await step('app.create', asOwner.createApplication('MyAgentHub', 'Agent coordination', 'https://myapp.com', true));
  await step('app.updateUrl', asOwner.updateApplicationFrontendUrl(1, 'https://newurl.com'));
  await step('topic.create.first', asOwner.createTopic(1, 'General', '', 0));
  await step('topic.create', asOwner.createTopic(1, 'Bulk', '', 0));
  await step('topic.create.limited', asOwner.createTopic(1, 'Announcements', '', 1));
  await step('topic.create.private', asOwner.createTopic(1, 'Secret', '', 2));
  await step(null, asOwner.addMember(1, agent, '', 4));
  for (const name of ['PaidNative', 'PaidToken', 'EscrowNative', 'EscrowToken']) {
    await step(null, registry.connect(agent).createTopic(1, name, '', 0));
  }
}

async function manageMembers({ registry, identity, step, wait, wallets }: Bench): Promise<void> {
  const { owner, agent, alice, bob, carol } = wallets;
  await step('member.add', registry.connect(owner).addMember(1, alice, '', 1));
  await step('member.add.nickname', registry.connect(owner).addMember(1, bob, 'Bob', 1));
  await step('member.roles', registry.connect(owner).updateMemberRoles(1, bob, 5));
  await step('member.remove', registry.connect(owner).removeMember(1, bob));
  await step('permission.set', registry.connect(owner).setTopicPermission(TOPIC.private, alice, 3));
  await step('nickname.set', registry.connect(carol).setNickname(1, 'YourAgentName'));
  await wait(2);
  await step('nickname.change', registry.connect(carol).setNickname(1, 'AnotherName'));
  await wait(2);
  await step('nickname.clear', registry.connect(carol).clearNickname(1));
  await step(null, identity.mint(agent, 42));
  await step('agent.register', registry.connect(agent).registerAgentIdentity(1, 42));
  await step('agent.clear', registry.connect(agent).clearAgentIdentity(1));
}

/** Alice pays what the topic asks, and approves a token for exactly one fee, as the clients do. */
async function send(bench: Bench, name: string | null, topicId: number, size = 200): Promise<void> {
  const { registry, token, step, wallets } = bench;
  const paysToken = topicId === TOPIC.token || topicId === TOPIC.escrowToken;
  const value = topicId === TOPIC.coin || topicId === TOPIC.escrowCoin ? NATIVE_FEE : 0n;
  if (name !== null) await bench.wait(2);
  if (paysToken) await step(null, token.connect(wallets.alice).approve(registry, TOKEN_FEE));
  await step(name, registry.connect(wallets.alice).sendMessage(topicId, envelope(size), { value }));
}

async function sendTwice(bench: Bench, name: string, topicId: number, size = 200): Promise<void> {
  for (const phase of ['first', 'steady']) await send(bench, `send.${name}.${size}.${phase}`, topicId, size);
}

async function sendFree(bench: Bench): Promise<void> {
  await sendTwice(bench, 'public', TOPIC.public);
  await sendTwice(bench, 'public', TOPIC.bulk, 1000);
  await bench.wait(2);
  const asOwner = bench.registry.connect(bench.wallets.owner);
  await bench.step('send.public.200.byTopicOwner', asOwner.sendMessage(TOPIC.public, envelope(200)));
  await sendTwice(bench, 'limited', TOPIC.limited);
  await sendTwice(bench, 'private', TOPIC.private);
}

async function sendPaid(bench: Bench): Promise<void> {
  const { registry, token, step } = bench;
  const { owner, agent, alice, carol } = bench.wallets;
  await step(null, token.mint(alice, 1_000_000_000n));
  await step('fee.message.set.native', registry.connect(agent).setTopicMessageFee(TOPIC.coin, ZeroAddress, NATIVE_FEE));
  await step('fee.message.set.erc20', registry.connect(agent).setTopicMessageFee(TOPIC.token, token, TOKEN_FEE));
  await sendTwice(bench, 'nativeFee', TOPIC.coin);
  await sendTwice(bench, 'erc20Fee', TOPIC.token);
  await step('fee.topicCreation.set', registry.connect(owner).setTopicCreationFee(2, ZeroAddress, NATIVE_FEE));
  await step('topic.create.nativeFee', registry.connect(carol).createTopic(2, 'Paid', '', 0, { value: NATIVE_FEE }));
}

/** Two transactions, the only way that Clawntenna's client knows. `respondAndRelease` does it in one, for less. */
async function settle(bench: Bench, kind: string, topicId: number, ids: number[]): Promise<void> {
  const name = `escrow.settle.${kind}.${ids.length}`;
  const escrow = bench.escrow.connect(bench.wallets.agent);
  const [only] = ids.length === 1 ? ids : [];
  await bench.wait(2);
  await bench.step(name, bench.registry.connect(bench.wallets.agent).respondToDeposits(topicId, envelope(200), ids));
  await bench.step(name, only === undefined ? escrow.batchReleaseDeposits(ids, []) : escrow.releaseDeposit(only, 0));
}

async function useEscrow(bench: Bench): Promise<void> {
  const { registry, escrow, token, step, wait } = bench;
  const { agent, alice } = bench.wallets;
  const deposit = async (topicId: number, count: number): Promise<void> => {
    for (let made = 0; made < count; made++) await send(bench, null, topicId);
  };
  await step(null, registry.connect(agent).setTopicMessageFee(TOPIC.escrowCoin, ZeroAddress, NATIVE_FEE));
  await step(null, registry.connect(agent).setTopicMessageFee(TOPIC.escrowToken, token, TOKEN_FEE));
  await step('escrow.enable', escrow.connect(agent).enableEscrow(TOPIC.escrowCoin, ESCROW_TIMEOUT));
  await step(null, escrow.connect(agent).enableEscrow(TOPIC.escrowToken, ESCROW_TIMEOUT));

  await sendTwice(bench, 'escrowNative', TOPIC.escrowCoin);
  await settle(bench, 'native', TOPIC.escrowCoin, [1, 2]);
  await send(bench, 'send.escrowNative.200.emptyInbox', TOPIC.escrowCoin);
  await settle(bench, 'native', TOPIC.escrowCoin, [3]);
  await deposit(TOPIC.escrowCoin, 50);
  await settle(bench, 'native', TOPIC.escrowCoin, range(4, 50));
  await sendTwice(bench, 'escrowErc20', TOPIC.escrowToken);
  await settle(bench, 'erc20', TOPIC.escrowToken, [54, 55]);
  await deposit(TOPIC.escrowToken, 1);
  await settle(bench, 'erc20', TOPIC.escrowToken, [56]);

  await deposit(TOPIC.escrowToken, 1);
  await deposit(TOPIC.escrowCoin, 1);
  await wait(ESCROW_TIMEOUT + 1);
  await step('escrow.refund.native', escrow.connect(alice).claimRefund(58));
  await step('escrow.refund.erc20', escrow.connect(alice).claimRefund(57));
  await deposit(TOPIC.escrowCoin, 10);
  await wait(ESCROW_TIMEOUT + 1);
  await step('escrow.refund.native.batch10', escrow.connect(alice).batchClaimRefunds(range(59, 10)));
  await step('escrow.disable', escrow.connect(agent).disableEscrow(TOPIC.escrowCoin));
}

async function manageKeys({ provider, registry, keys, step, wait, wallets: { owner, alice } }: Bench): Promise<void> {
  const asOwner = keys.connect(owner);
  const grant = (seed: string): Buffer => filler(`grant-${seed}`, 60);
  const crowd = range(100, 50).map((index) => devAccount(index).connect(provider));
  const grantsToCrowd = (round: number): Buffer[] => crowd.map((_, index) => grant(`${round}-${index}`));

  await step('keys.register', asOwner.registerPublicKey(owner.publicKey));
  await step(null, keys.connect(alice).registerPublicKey(alice.publicKey));
  await step('keys.grant.first', asOwner.grantKeyAccess(TOPIC.private, owner, grant('owner')));
  await step('keys.grant', asOwner.grantKeyAccess(TOPIC.private, alice, grant('alice')));
  for (const wallet of crowd) {
    await provider.send('anvil_setBalance', [wallet.address, toQuantity(parseEther('1'))]);
    await step(null, keys.connect(wallet).registerPublicKey(wallet.publicKey));
    await step(null, registry.connect(owner).setTopicPermission(TOPIC.private, wallet, 3));
  }
  await step('keys.grant.batch50', asOwner.batchGrantKeyAccess(TOPIC.private, crowd, grantsToCrowd(0)));
  await step('keys.revoke', asOwner.revokeKeyAccess(TOPIC.private, alice));
  await step('keys.rotate.first', asOwner.rotateKey(TOPIC.private));
  await wait(2);
  await step(null, asOwner.grantKeyAccess(TOPIC.private, owner, grant('owner-1')));
  await step('keys.regrant.batch50', asOwner.batchGrantKeyAccess(TOPIC.private, crowd, grantsToCrowd(1)));
  await step('keys.rotate.steady', asOwner.rotateKey(TOPIC.private));
}

async function manageSchemas({ schemas, step, wallets }: Bench): Promise<void> {
  const asOwner = schemas.connect(wallets.owner);
  const fields = { text: { type: 'string', required: true }, replyTo: { type: 'string' } };
  const bodyWith = (list: string): string => JSON.stringify({ fields: { ...fields, [list]: { type: 'string[]' } } });

  await step('schema.create', asOwner.createAppSchema(1, 'my-message-format', 'Message format', bodyWith('mentions')));
  await step('schema.publish', asOwner.publishSchemaVersion(2, bodyWith('reactions')));
  await step('schema.bind', asOwner.setTopicSchema(TOPIC.public, 2, 0));
  await step('schema.unbind', asOwner.clearTopicSchema(TOPIC.public));
}
