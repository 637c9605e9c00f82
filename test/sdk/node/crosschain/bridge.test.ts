import { expect } from 'chai';
import { BrowserProvider, parseEther, ZeroAddress } from 'ethers';
import { deployed } from '../../../../scripts/support/mined';
import { capLogRange } from '../../../../scripts/support/rpc-proxy';
import { MAILBOX_ADDRESS } from '../../../../sdk/core/deployment';
import { sleep } from '../../../../sdk/core/time';
import { watchChain, watcherAddress } from '../../../../sdk/node';
import {
  Gateway__factory,
  Mailbox__factory,
  MockReceiver__factory,
  MockToken__factory,
} from '../../../../sdk/typechain';
import { alice, at, bob, carol, failure, randomBelow, refusal, until, useNodes, wallets } from '../support';
import { ANVIL_ID, bridgedGenesis, QUICK, RELAYER_COINS, sequencer, startOuterChain } from './support';

const COIN = ZeroAddress;
const hear = (note: string) => MockReceiver__factory.createInterface().encodeFunctionData('hear', [note]);

describe("the node's bridge, on anvil", () => {
  const { start, defer, folder } = useNodes();
  let outer;
  beforeEach(async () => {
    outer = await startOuterChain();
    defer(outer.stop);
    await outer.mined(outer.gateway.back({ value: RELAYER_COINS }));
  });

  const linkTo = (chain) => ({
    ...chain.link,
    gateway: chain.gateway.target,
    anchorMaxWaitSeconds: 0,
    stuckSeconds: 0.3,
  });
  const startSequencer = (settlement = {}, options = {}) =>
    start({
      genesis: bridgedGenesis,
      sequencerKey: sequencer.privateKey,
      settlement: { ...linkTo(outer), ...settlement },
      ...options,
    });
  async function opened(starting) {
    const node = await starting;
    await until(() => Object.values(node.health().checks).every(({ open = true }) => open));
    return node;
  }
  const providerOf = (node) => new BrowserProvider(node, undefined, { cacheTimeout: -1, pollingInterval: 10 });
  const balance = async (node, owner) => BigInt(await node.ask('eth_getBalance', owner.address ?? owner));
  const pay = (to, value) => outer.mined(outer.gateway.deposit(COIN, value, to, { value }));

  async function fund(node, wallet) {
    await pay(wallet, parseEther('1'));
    await until(() => balance(node, wallet));
  }

  async function receiverOn(node) {
    await fund(node, carol);
    const factory = new MockReceiver__factory(carol.connect(providerOf(node)));
    const receiver = await deployed(factory.deploy(await node.mailbox.contract.executor()));
    const heard = async () =>
      (await receiver.queryFilter(receiver.filters.Received())).map(({ args }) => args.slice(0, 3));
    return { address: receiver.target as string, heard };
  }

  it('refuses genesis coins that the Gateway does not back, and opens no route for them', async () => {
    const base = await bridgedGenesis();
    const genesis = { ...base, alloc: { ...base.alloc, [alice.address]: { balance: 5 } } };
    const error = await failure(startSequencer({}, { genesis }));
    expect([error.code, error.hint.includes('0.000000000000000005')]).to.deep.equal(['UNBACKED_COINS', true]);

    outer.proxy.intercept = () => 'drop';
    const node = await startSequencer({}, { genesis });
    outer.proxy.intercept = (_, forward) => forward();
    await until(() => node.health().checks.bridge.problem === 'UNBACKED_COINS');
    expect((await node.mailbox.contract.routes(ANVIL_ID)).isWritable).to.equal(false);
    await outer.mined(outer.gateway.back({ value: 5 }));
    await opened(node);
  });

  it("refuses another Gateway than the one it is tied to, and a key that is not the relayer's", async () => {
    const dataDir = folder();
    await (await opened(startSequencer({}, { dataDir }))).stop();
    const { target: gateway } = await outer.deploy(Gateway__factory, outer.anchors, MAILBOX_ADDRESS, alice);
    expect(await refusal(startSequencer({ gateway }, { dataDir }))).to.include('is tied to the Gateway');
    expect(await refusal(startSequencer({}, { dataDir, sequencerKey: alice.privateKey }))).to.include(
      "Mailbox's relayer",
    );
  });

  it('delivers in order, only past the offset, and exactly once across restarts and a cap on logs', async () => {
    // An anchor would add a block to the other chain, and so move the offset.
    const [dataDir, unanchored] = [folder(), { anchorMaxWaitSeconds: 999 }];
    let node = await opened(startSequencer(unanchored, { dataDir }));
    const receiver = await receiverOn(node);
    await node.stop();
    const notes = Array.from({ length: 24 }, (_, index) => `0x${(index + 16).toString(16)}`);
    for (const note of notes) await outer.mined(outer.gateway.post(receiver.address, hear(note), 100_000));

    outer.proxy.intercept = capLogRange(5, { error: { code: -32615, message: 'eth_getLogs is limited to a 5 range' } });
    const count = async () => Number((await node.mailbox.contract.received(ANVIL_ID)).count) - 1;
    for (const atLeast of [1, 17, 21]) {
      await node.stop();
      node = await startSequencer({ ...unanchored, blockOffset: 3 }, { dataDir });
      await until(async () => (await count()) >= atLeast);
    }
    await sleep(100);
    expect(await count()).to.equal(21);

    await outer.ask('anvil_mine', 3);
    await until(async () => (await count()) === 24);
    const logs = await node.ask('eth_getLogs', { address: receiver.address, fromBlock: '0x0' });
    expect(logs.map((log) => MockReceiver__factory.createInterface().parseLog(log).args.note)).to.deep.equal(notes);
  });

  it('ignores a reorg within the offset, and halts on a deeper one until the owner realigns it', async () => {
    const dataDir = folder();
    let node = await opened(startSequencer({ blockOffset: 2, anchorMaxWaitSeconds: 999 }, { dataDir }));
    const confirm = () => outer.ask('anvil_mine', 2);
    const isHalted = () => node.health().status === 'unhealthy' && node.health().checks.bridge.halted;
    await pay(wallets[3], parseEther('1'));

    const shallow = await outer.ask('evm_snapshot');
    await pay(at(1), 1);
    await outer.ask('evm_revert', shallow);
    await confirm();
    const deep = await outer.ask('evm_snapshot');
    await pay(at(2), 2);
    await confirm();
    await until(() => balance(node, at(2)));
    expect([await balance(node, at(1)), isHalted()]).to.deep.equal([0n, false]);

    await outer.ask('evm_revert', deep);
    const { count, lastId } = await outer.gateway.posted();
    await until(isHalted);
    for (const index of [3, 4]) await pay(at(index), index);
    await confirm();
    await node.stop();
    node = await startSequencer({ blockOffset: 2, anchorMaxWaitSeconds: 999 }, { dataDir });
    await until(isHalted);
    expect([await balance(node, at(3)), await balance(node, at(4))]).to.deep.equal([0n, 0n]);

    await Mailbox__factory.connect(MAILBOX_ADDRESS, wallets[3].connect(providerOf(node))).realign(
      ANVIL_ID,
      count,
      lastId,
    );
    await until(() => balance(node, at(4)));
    expect([await balance(node, at(3)), isHalted()]).to.deep.equal([3n, false]);
  });

  it('lets a follower notice a deposit that nobody made', async () => {
    const node = await opened(startSequencer());
    const { message, id } = await outer.client(node, alice).deposit(1n);
    const follower = await start({ genesis: undefined, follow: { url: node.url }, settlement: linkTo(outer) });
    await until(() => balance(follower, alice));
    await sleep(100);
    expect(follower.health().status).to.equal('ok');

    const mailbox = Mailbox__factory.connect(MAILBOX_ADDRESS, sequencer.connect(providerOf(node)));
    await mailbox.deliver({ ...message, nonce: 1, previousId: id, amount: 1000 }, true);
    await until(() => follower.health().checks.bridge.halted);
    for (const index of [1, 2]) await pay(at(index), 1);
    await until(() => follower.health().checks.bridge.waiting === 1);
    await sleep(100);
    expect(follower.health().status).to.equal('unhealthy');
  });

  it('leaves what fails or passes the gas cap to be claimed, and relays what follows', async () => {
    const node = await opened(startSequencer({ relayGasCap: 400_000 }));
    await fund(node, alice);
    const client = outer.client(node, alice);
    const receiver = await outer.deploy(MockReceiver__factory, await outer.gateway.executor());
    await outer.mined(receiver.setBroken(true));
    const failing = await client.callOut(receiver.target, hear('0x01'), { gasLimit: 50_000 });
    await outer.mined(receiver.setBroken(false));
    const costly = await client.callOut(receiver.target, hear('0x02'), { gasLimit: 1_000_000 });

    expect(failing).to.include({ status: 'Claimable', notRelayed: 'it fails with CALL_FAILED' });
    expect(costly.notRelayed).to.include('the cap is 400000');
    expect((await client.withdraw(5n, { to: at(1) })).status).to.equal('Executed');
    for (const { txHash } of [costly, failing, failing]) await client.claim(txHash);
    expect(await receiver.count()).to.equal(2n);
  });

  it('holds a payout while the Gateway is paused or its funds are low, and repeats one that a reorg undid', async () => {
    const node = await opened(startSequencer({ blockOffset: 50 }));
    await pay(alice, parseEther('1'));
    await outer.ask('anvil_mine', 50);
    await until(() => balance(node, alice));
    await outer.mined(outer.gateway.pause());
    const { txHash } = await outer.client(node, alice).withdraw(5n, { to: at(1), waitSeconds: 0 });
    const status = async () => (await (await fetch(`${node.url}/bridge/messages/${txHash}`)).json())[0].status;
    await until(async () => (await status()) === 'Claimable');

    await outer.ask('anvil_setBalance', sequencer.address, '0x1000');
    await outer.mined(outer.gateway.unpause());
    await until(() => node.health().checks.bridge.problem === 'RELAY_FUNDS_LOW');
    const before = await outer.ask('evm_snapshot');
    for (const isUndone of [true, false]) {
      await outer.ask('anvil_setBalance', sequencer.address, `0x${parseEther('9').toString(16)}`);
      await until(async () => (await status()) === 'Executed');
      if (isUndone) await outer.ask('evm_revert', before);
    }
    expect(await outer.provider.getBalance(at(1))).to.equal(5n);
  });

  it('connects a further chain over WebSocket, with its own Gateway and anchor', async () => {
    const side = await startOuterChain({ chainId: 77 });
    defer(side.stop);
    const readChains = [
      { ...QUICK, chainId: 77, rpcUrl: side.url.replace('http', 'ws'), gateway: side.gateway.target },
    ];
    const dataDir = folder();
    let node = await opened(startSequencer({}, { dataDir, readChains }));
    const receiver = await receiverOn(node);
    await side.client(node, alice).callIn(receiver.address, hear('0x07'));
    expect(await receiver.heard()).to.deep.equal([[77n, alice.address, '0x07']]);
    expect((await failure(side.client(node, alice).deposit(1n))).code).to.equal('NO_WAY_BACK');

    await node.stop();
    node = await opened(startSequencer({}, { dataDir, readChains, writeChains: [linkTo(side)] }));
    const client = side.client(node, carol);
    await client.deposit(9n);
    const token = await client.getBridgedToken('native');
    expect((await client.withdraw(4n, { token, to: at(1) })).status).to.equal('Executed');
    expect([await side.provider.getBalance(at(1)), await outer.provider.getBalance(at(1))]).to.deep.equal([4n, 0n]);
    expect((await client.getStatus(77)).contract.chainId).to.equal(77);
  });

  it("turns a watched chain's receipts into calls exactly once, even with its own progress lost", async () => {
    const dataDir = folder();
    let node = await opened(startSequencer({ anchorMaxWaitSeconds: 999 }, { dataDir }));
    const receiver = await receiverOn(node);
    const token = await outer.deploy(MockToken__factory, 6);
    const onBlock = ({ receipts }) =>
      receipts
        .flatMap(({ logs }) => logs.filter(({ address }) => address === token.target.toLowerCase()))
        .flatMap(({ data }) =>
          ['aa', 'bb'].map((mark) => ({ to: receiver.address, data: hear(`0x${mark}${data.slice(-2)}`) })),
        );
    const services = [watchChain({ ...QUICK, name: 'mints', rpcUrl: outer.url, fromBlock: 0, onBlock })];
    const heard = async () =>
      (await node.ask('eth_getLogs', { address: receiver.address, fromBlock: '0x0' })).map((log) =>
        MockReceiver__factory.createInterface().parseLog(log).args.slice(1, 3),
      );

    let before;
    for (const amount of [1, 2]) {
      const file = `${folder()}/chain.rlp`;
      await node.exportChain(file);
      await node.stop();
      before = await outer.ask('evm_snapshot');
      await outer.mined(token.mint(alice, amount));
      const rebuilt = folder();
      const importer = await start({ genesis: bridgedGenesis, dataDir: rebuilt });
      await importer.importChain(file).finally(() => importer.stop());
      node = await startSequencer({ anchorMaxWaitSeconds: 999 }, { dataDir: rebuilt, services });
      await until(async () => (await heard()).length >= 2 * amount);
    }
    expect(await heard()).to.deep.equal(
      ['0xaa01', '0xbb01', '0xaa02', '0xbb02'].map((note) => [watcherAddress('mints'), note]),
    );

    await outer.ask('evm_revert', before);
    await outer.ask('anvil_mine', 5);
    await until(() => node.health().checks['watcher mints'].ok === false);
  });

  it('stays solvent in each asset under random deposits, withdrawals and restarts (seed 7)', async () => {
    const [random, dataDir, users] = [randomBelow(7), folder(), [alice, bob]];
    const token = await outer.deploy(MockToken__factory, 6);
    let node = await opened(startSequencer({}, { dataDir }));
    for (const user of users) {
      await outer.mined(token.mint(user, 10_000));
      await outer.client(node, user).deposit('1');
      await outer.client(node, user).deposit(1000n, { token: token.target });
    }
    const bridged = await outer.client(node).getBridgedToken(token.target);
    const reserve = BigInt((await bridgedGenesis()).alloc[MAILBOX_ADDRESS].balance);
    const withdrawals = [];

    /** What the Gateway holds beyond all that could be taken out. A deposit on its way in counts as surplus. */
    async function surplus() {
      const owed = {
        [COIN]: RELAYER_COINS + reserve - (await balance(node, MAILBOX_ADDRESS)),
        [token.target]: await MockToken__factory.connect(bridged, providerOf(node)).totalSupply(),
      };
      const blockTag = await outer.provider.getBlockNumber();
      for (const { id, message } of withdrawals) {
        if (!(await outer.gateway.isExecuted(id, { blockTag }))) owed[message.token] += BigInt(message.amount);
      }
      const coins = await outer.provider.getBalance(outer.gateway, blockTag);
      return [coins - owed[COIN], (await token.balanceOf(outer.gateway, { blockTag })) - owed[token.target]];
    }

    for (let step = 0; step < 30; step++) {
      const [client, amount] = [outer.client(node, users[random(2)]), BigInt(1 + random(50))];
      const options = { token: [COIN, token.target][random(2)], to: users[random(2)].address, waitSeconds: 0 };
      const action = random(5);
      if (action < 2) await client.deposit(amount, options);
      else if (action < 4) withdrawals.push(await client.withdraw(amount, options));
      else node = await node.stop().then(() => startSequencer({}, { dataDir }));
      for (const extra of await surplus()) expect(extra, `step ${step}`).to.be.at.least(0n);
    }
    await until(async () => (await surplus()).every((extra) => extra === 0n));
    for (const { id } of withdrawals) await until(() => outer.gateway.isExecuted(id));
    expect([withdrawals.length > 5, await surplus()]).to.deep.equal([true, [0n, 0n]]);
  });
});
