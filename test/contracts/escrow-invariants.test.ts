import { loadFixture, time } from '@nomicfoundation/hardhat-network-helpers';
import { expect } from 'chai';
import fc from 'fast-check';
import { ethers } from 'hardhat';
import { EscrowModel } from './support/escrow-model';
import { balanceIn, NATIVE, OnPayment, OTHER_APP, PAYLOAD, setUp, smartWallet } from './support/fixtures';

// A longer search: ESCROW_RUNS=200 ESCROW_SEED=7 npx hardhat test test/contracts/escrow-invariants.test.ts
const RUNS = Number(process.env.ESCROW_RUNS ?? 8);
const SEED = Number(process.env.ESCROW_SEED ?? 20_261_221);
const TOPICS = [5, 6];
const TAX_BPS = 300n;

/** Five smart wallets: two own a topic each, two take turns to own the application, and one is the treasury. */
async function market() {
  const { registry, escrow, token, rival } = await setUp();
  const wallets = [];
  while (wallets.length < 5) wallets.push(await smartWallet());
  await token.setTax(TAX_BPS);
  for (const { runner, address } of wallets) {
    await token.mint(address, 10n ** 30n);
    await token.connect(runner).approve(registry, ethers.MaxUint256);
  }
  await registry.setTreasury(wallets[4].address);
  await registry.connect(rival).transferApplicationOwnership(OTHER_APP, wallets[2].address);
  await registry.connect(wallets[2].runner).acceptApplicationOwnership(OTHER_APP);

  const tokens = [NATIVE, token.target];
  const topics = {};
  for (const [index, topicId] of TOPICS.entries()) {
    const { runner, address } = wallets[index];
    await registry.connect(runner).createTopic(OTHER_APP, address, '', 0);
    await registry.connect(runner).setTopicMessageFee(topicId, tokens[index], 1000);
    await escrow.connect(runner).enableEscrow(topicId, 600);
    topics[topicId] = { owner: address, token: tokens[index], fee: 1000n, timeout: 600 };
  }
  const runnerOf = (wallet) => wallets.find(({ address }) => address === wallet).runner;
  return { registry, escrow, token, tokens, wallets, topics, runnerOf, outsider: rival };
}

/** Sends one transaction at the model's time, and requires that it succeeds just when `decide` allows it. */
async function attempt(model, send, decide = () => true) {
  await time.setNextBlockTimestamp(++model.now);
  const allowed = decide();
  await (allowed ? send() : expect(send()).to.be.reverted);
  return allowed;
}

/** Mostly deposits that the action suits and the caller who is entitled, since pure chance would settle few. */
function choose(model, chain, { picks, wild, who }, suits, entitled) {
  const pool = wild ? model.deposits : model.pending.filter(suits);
  const picked = pool.length === 0 ? [] : picks.map((pick) => pool[pick % pool.length]);
  const batch = wild ? picked : [...new Set(picked)].filter((each) => each[entitled] === picked[0][entitled]);
  const caller = (wild && who % 2 === 0) || batch.length === 0 ? chain.wallets[who].address : batch[0][entitled];
  return { batch, ids: batch.map(({ id }) => id), caller, runner: chain.runnerOf(caller) };
}

async function respond(model, chain, args, method) {
  const isOpen = (deposit) => !deposit.answered && model.now < deposit.deadline;
  const { batch, ids, caller, runner } = choose(model, chain, args, isOpen, 'owner');
  const topicId = batch[0]?.topicId ?? args.topicId;
  return attempt(
    model,
    () => chain.registry.connect(runner)[method](topicId, PAYLOAD, ids),
    () => model.respond(caller, topicId, batch) && (method === 'respondToDeposits' || model.release(caller, batch)),
  );
}

const ACTIONS = {
  async ask(model, { registry, wallets }, { topicId, who }) {
    const { owner, token, fee } = model.topics[topicId];
    const { runner, address } = wallets[who];
    if (address === owner || address === model.appOwner) return false;
    const [value, arrives] = token === NATIVE ? [fee, fee] : [0, fee - (fee * TAX_BPS) / 10_000n];
    const canPay = token === NATIVE || !model.unreachable.has(`${address} ${token}`);
    await attempt(
      model,
      () => registry.connect(runner).sendMessage(topicId, PAYLOAD, { value }),
      () => canPay,
    );
    if (canPay) model.deposit(topicId, address, arrives);
    return canPay;
  },
  answer: (model, chain, args) => respond(model, chain, args, 'respondToDeposits'),
  collect: (model, chain, args) => respond(model, chain, args, 'respondAndRelease'),
  release(model, chain, args) {
    const { batch, ids, caller, runner } = choose(model, chain, args, ({ answered }) => answered, 'owner');
    const escrow = chain.escrow.connect(runner);
    const send = () => (ids.length === 1 ? escrow.releaseDeposit(ids[0], 0) : escrow.batchReleaseDeposits(ids, []));
    return attempt(model, send, () => model.release(caller, batch));
  },
  refund(model, chain, args) {
    const isDue = (deposit) => !deposit.answered && model.now >= deposit.deadline;
    const { batch, ids, caller, runner } = choose(model, chain, args, isDue, 'sender');
    const escrow = chain.escrow.connect(runner);
    const send = () => (ids.length === 1 ? escrow.claimRefund(ids[0]) : escrow.batchClaimRefunds(ids));
    return attempt(model, send, () => model.refund(caller, batch));
  },
  withdraw(model, { escrow, wallets, tokens, runnerOf, outsider }, { who, wild, coin }) {
    const [caller, token] = (wild ? undefined : [...model.credits.keys()][0]?.split(' ')) ?? [
      wallets[who].address,
      tokens[coin],
    ];
    const send = () => escrow.connect(runnerOf(caller)).withdrawCredit(token, outsider);
    return attempt(model, send, () => model.withdraw(caller, token));
  },
  wait(model, _, { seconds }) {
    model.now += seconds;
    return true;
  },
  async reprice(model, { registry, escrow, tokens, runnerOf }, { topicId, coin, fee, seconds }) {
    const { owner, token, timeout } = Object.assign(model.topics[topicId], {
      token: tokens[coin],
      fee,
      timeout: seconds,
    });
    await attempt(model, () => registry.connect(runnerOf(owner)).setTopicMessageFee(topicId, token, fee));
    return attempt(model, () => escrow.connect(runnerOf(owner)).enableEscrow(topicId, timeout));
  },
  async sellApp(model, { registry, wallets, runnerOf }) {
    const heir = wallets.slice(2, 4).find(({ address }) => address !== model.appOwner);
    const asSeller = registry.connect(runnerOf(model.appOwner));
    await attempt(model, () => asSeller.transferApplicationOwnership(OTHER_APP, heir.address));
    model.appOwner = heir.address;
    return attempt(model, () => registry.connect(heir.runner).acceptApplicationOwnership(OTHER_APP));
  },
  toggleReach(model, { token, tokens, wallets }, { who, coin }) {
    const { wallet, address } = wallets[who];
    const key = `${address} ${tokens[coin]}`;
    const blocked = !model.unreachable.delete(key);
    if (blocked) model.unreachable.add(key);
    const onPayment = blocked ? OnPayment.REJECT : OnPayment.ACCEPT;
    return attempt(model, () =>
      tokens[coin] === NATIVE ? wallet.setOnPayment(onPayment) : token.setBlocked(address, blocked),
    );
  },
};

async function checkInvariants(model, { escrow, token, tokens }) {
  for (const currency of [NATIVE, token]) {
    expect(await balanceIn(currency, escrow), 'balance').to.equal(model.owed(currency.target ?? currency));
  }
  for (const [key, amount] of model.credits)
    expect(await escrow.creditOf(...key.split(' ')), 'credit').to.equal(amount);

  const onChain = await escrow.getDeposits(model.deposits.map(({ id }) => id));
  expect(onChain.toArray().map((each) => [each.status, each.responded, each.amount, each.token])).to.deep.equal(
    model.deposits.map((each) => [each.status, each.answered, each.amount, each.token]),
  );
  for (const topicId of TOPICS) {
    const { owner } = model.topics[topicId];
    const pending = model.pending.filter((deposit) => deposit.topicId === topicId).map(({ id }) => id);
    expect(await escrow.getPendingDeposits(topicId), 'inbox').to.deep.equal(pending);
    expect(await escrow.getCredibility(owner), 'credibility').to.deep.equal(model.credibility(owner));
    for (const currency of tokens) {
      const totals = [currency, ...model.credibility(owner, currency).slice(-2)];
      expect(await escrow.getTokenTotals(owner, currency), 'token totals').to.deep.equal(totals);
    }
  }
}

/** Whatever came before, everyone gets out and the escrow ends empty. */
async function windUp(model, chain) {
  const tame = { picks: [0], wild: false, who: 0, coin: 0 };
  model.now += 604_800;
  while (model.pending.length > 0) {
    expect(await ACTIONS[model.pending[0].answered ? 'release' : 'refund'](model, chain, tame)).to.equal(true);
  }
  while (model.credits.size > 0) await ACTIONS.withdraw(model, chain, tame);
  await checkInvariants(model, chain);
}

const step = fc.record({
  action: fc.constantFrom(...Object.keys(ACTIONS), 'ask', 'ask', 'ask', 'ask', 'ask', 'ask', 'refund', 'toggleReach'),
  topicId: fc.constantFrom(...TOPICS),
  who: fc.nat(4),
  coin: fc.nat(1),
  picks: fc.array(fc.nat(20), { minLength: 1, maxLength: 3 }),
  wild: fc.constantFrom(false, false, true),
  fee: fc.oneof(fc.bigInt(1n, 40n), fc.bigInt(1n, 10n ** 18n)),
  seconds: fc.integer({ min: 60, max: 900 }),
});

describe('the escrow, under random actions', () => {
  it('holds exactly what it owes, settles each deposit once, and keeps true statistics', async function () {
    this.timeout(RUNS * 15_000);
    const outcomes = new Set();

    const property = fc.asyncProperty(fc.array(step, { maxLength: 70, size: 'max' }), async (steps) => {
      const chain = await loadFixture(market);
      const [appOwner, treasury] = [chain.wallets[2].address, chain.wallets[4].address];
      const model = new EscrowModel({
        now: await time.latest(),
        topics: structuredClone(chain.topics),
        appOwner,
        treasury,
      });
      for (const args of steps) {
        outcomes.add(`${args.action} ${await ACTIONS[args.action](model, chain, args)}`);
        await checkInvariants(model, chain);
      }
      await windUp(model, chain);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, unbiased: true });

    const decisive = ['ask', 'answer', 'collect', 'release', 'refund', 'withdraw'];
    expect([...outcomes]).to.include.members(decisive.flatMap((action) => [`${action} true`, `${action} false`]));
  });
});
