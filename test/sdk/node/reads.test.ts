import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import {
  AbiCoder,
  BrowserProvider,
  concat,
  Contract,
  getCreate2Address,
  hexlify,
  JsonRpcProvider,
  keccak256,
  ZeroHash,
} from 'ethers';
import { foundryBinary, startAnvil } from '../../../scripts/support/anvil';
import { deployed, mined } from '../../../scripts/support/mined';
import { startProxy } from '../../../scripts/support/rpc-proxy';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { sleep } from '../../../sdk/core/time';
import { PREDEPLOYS, withPredeploys } from '../../../sdk/node';
import { decodeRecord, encodeRecord } from '../../../sdk/node/reads/record';
import {
  IdentityRegistry__factory,
  ISettlementPort__factory,
  MockSettlementUser__factory,
  MockToken__factory,
  Multicall__factory,
  SettlementForwardingProxyFactory__factory,
} from '../../../sdk/typechain';
import { Terminal, useTerminal } from '../../support/cli';
import { describeOnEachNode } from '../../support/network';
import { run } from './processes';
import { alice, asm, at, bob, carol, ENDLESS_LOOP, failure, genesis, refusal, until, useNodes, word } from './support';

const PORT = PREDEPLOYS.port;
const port = ISettlementPort__factory.createInterface();
const user = MockSettlementUser__factory.createInterface();
const erc20 = MockToken__factory.createInterface();

const repeated = ({ to, data }, count: number) => ({
  to: PREDEPLOYS.multicall,
  data: Multicall__factory.createInterface().encodeFunctionData('aggregate', [Array(count).fill([to, data])]),
});

describe('settlement reads', () => {
  const { start, defer, folder } = useNodes();
  let anvil, provider, token, directory, userCode;

  before(async () => {
    anvil = await startAnvil();
    provider = new JsonRpcProvider(anvil.url, undefined, { cacheTimeout: -1, pollingInterval: 10 });
    const signer = devAccount(0).connect(provider);
    token = await deployed(new MockToken__factory(signer).deploy(6));
    directory = await deployed(new MockSettlementUser__factory(signer).deploy());
    await mined(directory.setToken(token));
    userCode = await provider.getCode(directory);
  });
  after(() => (provider.destroy(), anvil.stop()));

  const mint = async (to: string, amount: number) => mined(token.mint(to, amount));
  const keepBalance = (account: string) => ({
    to: at(1),
    data: user.encodeFunctionData('keepBalance', [directory.target, account]),
  });
  const read = (target, data: string | Uint8Array) => ({
    to: PORT,
    data: port.encodeFunctionData('l2Read', [target, data]),
  });
  const settlementAt = (rpcUrl: string) => ({ rpcUrl, blockOffset: 'latest' as const, pollSeconds: 0.05 });

  /** An appchain that reaches the settlement chain through a proxy, which a test can make misbehave. */
  async function appchain(options = {}) {
    const link = await startProxy(anvil.url);
    defer(() => link.stop());
    const first = await withPredeploys(genesis({ [at(1)]: userCode }));
    const node = await start({ genesis: first, settlement: settlementAt(link.url), ...options });
    const receiptOf = async (hash) => (
      await until(() => node.ask('eth_getTransactionReceipt', hash)),
      node.ask('eth_getTransactionReceipt', hash)
    );
    const kept = async () => Number(await node.ask('eth_call', { to: at(1), data: user.encodeFunctionData('kept') }));
    return { node, link, first, receiptOf, kept };
  }

  it('are answered in calls, estimates, transactions and traces, also when one depends on another', async () => {
    const { node, receiptOf, kept } = await appchain();
    await mint(at(10), 5);
    const request = keepBalance(at(10));
    expect(await node.ask('eth_call', request)).to.equal(word(5));

    const gasLimit = await node.ask('eth_estimateGas', request);
    const receipt = await receiptOf(await node.send(alice, { ...request, gasLimit }));
    expect([receipt.status, await kept()]).to.deep.equal(['0x1', 5]);

    await mint(at(10), 1);
    const tracer = { tracer: 'callTracer' };
    const [then, now] = [
      await node.ask('debug_traceTransaction', receipt.transactionHash, tracer),
      await node.ask('debug_traceCall', request, 'latest', tracer),
    ];
    expect([then.output, now.output]).to.deep.equal([word(5), word(6)]);
    expect(then.calls.map(({ type, to }) => `${type} ${to}`)).to.deep.equal(Array(2).fill(`STATICCALL ${PORT}`));
    expect(Number(then.calls[0].gasUsed)).to.equal(10_000 + 16 * (132 + 32));
  });

  it('pass on a revert with its data, and turn a write, a fault and an endless loop into one with none', async () => {
    const { node, receiptOf } = await appchain();
    const [refuse, refused] = [user.encodeFunctionData('refuse', [7]), user.encodeErrorResult('Refused', [7])];
    expect(await failure(node.ask('eth_call', read(directory.target, refuse)))).to.include({
      rpcCode: 3,
      data: refused,
    });

    const caught = await receiptOf(
      await node.send(alice, { to: at(1), data: user.encodeFunctionData('tryRead', [directory.target, refuse]) }),
    );
    expect([caught.status, user.parseLog(caught.logs[0]).args.reason]).to.deep.equal(['0x1', refused]);

    await provider.send('anvil_setCode', [at(20), ENDLESS_LOOP]);
    await provider.send('anvil_setCode', [at(21), asm('POP')]);
    for (const target of [token.target, at(20), at(21)]) {
      const write = read(target, erc20.encodeFunctionData('mint', [at(10), 1]));
      expect(await failure(node.ask('eth_call', write))).to.include({ rpcCode: 3, data: '0x' });
    }
    expect(port.decodeFunctionResult('l2Read', await node.ask('eth_call', read(at(22), '0x')))[0]).to.equal('0x');
  });

  it('have limits on form, size and number, and are not fetched without the gas for them', async () => {
    const { node, link } = await appchain();
    const errorOf = async (request) => port.parseError((await failure(node.ask('eth_call', request))).data).name;
    const zeroes = (length: number) => read(directory.target, user.encodeFunctionData('zeroes', [length]));

    const { data } = read(token.target, '0x01');
    for (const bad of [
      '0x',
      `0x00000000${data.slice(10)}`,
      data.slice(0, -64),
      concat([data.slice(0, 74), `0x${'f'.repeat(64)}`]),
    ]) {
      expect(await errorOf({ to: PORT, data: bad })).to.equal('MalformedRead');
    }
    expect(await errorOf(read(token.target, new Uint8Array(16_385)))).to.equal('ReadTooLarge');
    expect(await refusal(node.ask('eth_call', { ...zeroes(0), gas: '0x7000' }))).to.include('out of gas');
    expect(link.counts.get('eth_call')).to.equal(undefined);

    expect(await node.ask('eth_call', zeroes(23_936))).to.have.length(2 + 2 * 24_064);
    expect(await errorOf(zeroes(23_937))).to.equal('AnswerTooLarge');
    expect(await errorOf(repeated(zeroes(0), 129))).to.equal('TooManyReads');
  });

  it('see one settlement block in a block, and count afresh for each transaction', async () => {
    const { node, link } = await appchain({ blockTimeMs: 'manual' });
    const pinned = await provider.getBlock('latest');
    const balances = [11, 12].map((index) => keepBalance(at(index)));
    for (const [index, wallet] of [alice, bob].entries()) {
      await node.send(wallet, { ...repeated(balances[index], 64), gasLimit: 3_000_000 });
    }
    link.intercept = async ({ method }, forward) => {
      // The chain moves on between any two reads.
      if (method === 'eth_call') await provider.send('evm_mine', []);
      return forward();
    };
    await until(async () => (await node.producer.seal(), node.pool.size === 0));

    const blocks = Array.from({ length: node.chain.head.number }, (_, index) => `0x${index + 1}`);
    const receipts = (await Promise.all(blocks.map((block) => node.ask('eth_getBlockReceipts', block)))).flat();
    expect(receipts.map(({ status }) => status)).to.deep.equal(['0x1', '0x1']);
    const { settlementBlock, reads } = await node.ask('antenna_getSettlementReads', 'latest');
    expect(settlementBlock.hash).to.equal(pinned.hash);
    expect(reads.at(-1)).to.include({ target: token.target.toLowerCase(), outcome: 'returned', result: ZeroHash });
    expect(link.counts.get('eth_call')).to.equal(3);
  });

  for (const [fault, reply] of Object.entries({
    'drops the connection': 'drop',
    'says "execution reverted" itself': { error: { code: 3, message: 'execution reverted', data: '0x' } },
    'answers nonsense': { result: '0x' },
  })) {
    it(`fail a call, hold a transaction and let others by, while the endpoint ${fault}`, async () => {
      const { node, link, receiptOf, kept } = await appchain();
      const request = {
        to: at(1),
        data: user.encodeFunctionData('tryRead', [token.target, erc20.encodeFunctionData('decimals')]),
      };
      link.intercept = ({ method }, forward) => (method === 'eth_call' ? (reply as never) : forward());

      const error = await failure(node.ask('eth_estimateGas', request));
      expect(error.code).to.equal('SETTLEMENT_UNAVAILABLE');
      expect(error.message).not.to.include('127.0.0.1');
      const held = await node.send(alice, request);
      await receiptOf(await node.send(bob));
      expect(await node.ask('getTransactionStatus', held)).not.to.equal('Processed');

      link.intercept = (_, forward) => forward();
      expect([(await receiptOf(held)).logs, await kept()]).to.deep.equal([[], 6]);
    });
  }

  it("get a transaction through an endpoint that is slower than a block's patience, while others go on", async () => {
    const { node, link, receiptOf, kept } = await appchain();
    await mint(at(13), 9);
    link.intercept = async (_, forward) => (await sleep(600), forward());
    const slow = await node.send(alice, keepBalance(at(13)));
    const other = await receiptOf(await node.send(bob));

    expect(Number((await receiptOf(slow)).blockNumber)).to.be.above(Number(other.blockNumber));
    expect(await kept()).to.equal(9);
    link.intercept = (_, forward) => forward();
    await mint(at(13), 1);
    await receiptOf(await node.send(alice, keepBalance(at(13))));
    expect(await kept()).to.equal(10);
  });

  it("are covered by the block's hash, and replay with no settlement chain", async () => {
    const { node, first, receiptOf } = await appchain();
    await mint(at(14), 3);
    const { transactionHash } = await receiptOf(await node.send(alice, keepBalance(at(14))));
    const { blocks, head } = node.chain;
    const [encoded, sidecar] = [hexlify(blocks.encode(head)), blocks.sidecar(head)];
    expect(hexlify(head.header.extraData)).to.equal(keccak256(sidecar));

    const offline = await start({ genesis: first });
    const record = decodeRecord(sidecar);
    record.reads[1].answer[32] = 4;
    const tampered = encoded.replace(hexlify(sidecar).slice(2), hexlify(encodeRecord(record)).slice(2));
    expect(await refusal(offline.importBlock(Buffer.from(tampered.slice(2), 'hex')))).to.include('extraData is wrong');
    expect(await refusal(offline.importBlock(blocks.encode(head, { withSidecar: false })))).to.include(
      'records no answer',
    );
    for (const bad of [sidecar.slice(0, -1), encodeRecord({ ...record, reads: [record.reads[0], record.reads[0]] })]) {
      expect(() => decodeRecord(bad)).to.throw('malformed');
    }

    const follower = await start({ genesis: undefined, follow: { url: node.url } });
    await until(() => follower.chain.head.hash === head.hash);
    expect((await follower.ask('debug_traceTransaction', transactionHash, { tracer: 'callTracer' })).output).to.equal(
      word(3),
    );
    expect(await refusal(follower.ask('eth_call', keepBalance(at(14))))).to.include('no `settlement.rpc_url`');
  });

  it('are checked by a follower that has an endpoint, which stops at a false answer', async () => {
    const { node, link, receiptOf } = await appchain();
    const own = await startProxy(anvil.url, () => 'drop');
    defer(() => own.stop());
    const follower = await start({ genesis: undefined, follow: { url: node.url }, settlement: settlementAt(own.url) });
    const status = () => follower.health().checks.reads;
    const PRUNED = { error: { code: -32000, message: 'missing trie node' } };

    await receiptOf(await node.send(alice, keepBalance(at(15))));
    await until(() => follower.chain.head.number === 1 && status().problem);
    expect(status()).to.include({ ok: true, checkedUpTo: 0 });
    own.intercept = ({ method }, forward) => (method === 'eth_call' ? PRUNED : forward());
    await until(() => status().tooOld === 1);
    own.intercept = (_, forward) => forward();
    await receiptOf(await node.send(alice, keepBalance(at(15))));
    await until(() => status().checkedUpTo === 2);

    link.intercept = async (_, forward) => {
      const reply = await forward();
      return reply.result === concat(['0x01', ZeroHash]) ? { result: concat(['0x01', word(1000)]) } : reply;
    };
    await receiptOf(await node.send(alice, keepBalance(at(15))));
    await until(() => status().problem === 'READ_MISMATCH');
    expect(status()).to.include({ ok: false, badBlock: 3, checkedUpTo: 2, tooOld: 1 });
    await receiptOf(await node.send(bob));
    await sleep(300);
    expect([follower.chain.head.number, follower.health().status]).to.deep.equal([3, 'unhealthy']);
  });

  it('work from cast, and through a proxy from the factory, on a chain that was given no genesis', async () => {
    const node = await start({ genesis: undefined, gasFree: true, settlement: settlementAt(anvil.url) });
    const cast = async (...args) => {
      const { stdout, stderr } = await run(foundryBinary('cast'), [...args, '--rpc-url', node.url]);
      return (stdout || stderr).trim();
    };
    const name = erc20.encodeFunctionData('name');
    const wrapped = await cast('call', PORT, 'readSettlement(address,bytes)(bytes)', token.target, name);
    expect(AbiCoder.defaultAbiCoder().decode(['string'], wrapped)[0]).to.equal('Mock Token');
    expect(await cast('call', PORT, 'readSettlement(address,bytes)(string)', token.target, name)).to.include(
      'Mock Token',
    );

    const send = (...args) => cast('send', ...args, '--private-key', carol.privateKey, '--legacy');
    expect(await send(PREDEPLOYS.proxyFactory, 'createProxy(address)', token.target)).to.match(/status +1/);
    const local = new BrowserProvider(node);
    defer(() => local.destroy());
    const factory = SettlementForwardingProxyFactory__factory.connect(PREDEPLOYS.proxyFactory, local);
    const proxy = await factory.computeProxyAddress(token, ZeroHash);
    expect(await cast('call', proxy, 'symbol()(string)')).to.equal('"MOCK"');
    expect(await send(proxy, 'decimals()')).to.match(/status +1/);
    const create2 = new Contract(
      PREDEPLOYS.create2Factory,
      ['function computeAddress(bytes32,bytes32) view returns (address)'],
      local,
    );
    expect(await create2.computeAddress(ZeroHash, ZeroHash)).to.equal(
      getCreate2Address(PREDEPLOYS.create2Factory, ZeroHash, ZeroHash),
    );
  });

  it('can have each predeploy moved or left out, and the port stays where the chain began with it', async () => {
    const terminal = new Terminal().open({});
    defer(() => terminal.close());
    const [from, to, dataDir] = [join(terminal.home, 'base.json'), join(terminal.home, 'genesis.json'), folder()];
    writeFileSync(from, JSON.stringify({ config: { chainId: 1337 } }));
    await terminal.text(`node predeploy ${from} ${to} --port ${at(42)} --multicall none --clone-factory ${at(46)}`);
    const written = JSON.parse(readFileSync(to, 'utf8'));
    expect(Object.keys(written.alloc)).to.have.members([
      at(42),
      PREDEPLOYS.proxyFactory,
      PREDEPLOYS.create2Factory,
      at(46),
    ]);

    const node = await start({ genesis: to, dataDir, settlement: settlementAt(anvil.url) });
    const request = read(token.target, erc20.encodeFunctionData('decimals'));
    expect([await node.ask('eth_call', request), await node.ask('eth_call', { ...request, to: at(42) })]).to.deep.equal(
      ['0x', port.encodeFunctionResult('l2Read', [word(6)])],
    );
    await node.stop();
    const moved = { ...written, config: { ...written.config, settlementPort: PORT } };
    expect(await refusal(start({ genesis: moved, dataDir }))).to.include('settlementPort');

    for (const [options, expected] of [
      [{ port: false }, 'needs the port'],
      [{ multicall: PORT }, 'taken'],
      [{ port: `0x${'0'.repeat(39)}1` }, 'taken'],
    ] as const) {
      expect(await refusal(withPredeploys(genesis(), options))).to.include(expected);
    }
  });
});

describeOnEachNode('Identities on the settlement chain', (network) => {
  const cli = useTerminal(network);

  it('are minted there, checked here, and lost here when they are transferred there', async () => {
    const settlement = new BrowserProvider(network.dev.settlement, undefined, { pollingInterval: 10 });
    const identities = IdentityRegistry__factory.connect(
      network.deployment.identityRegistry,
      devAccount(1).connect(settlement),
    );
    const [agent, buyer] = [devAccount(1).address, devAccount(2).address];
    await cli.text('app create Market');

    const { tokenId, txHash } = await cli.json('agent mint https://example.com/agent.json --account 1');
    expect([(await settlement.getTransactionReceipt(txHash)).status, await identities.ownerOf(tokenId)]).to.deep.equal([
      1,
      agent,
    ]);
    await cli.text(`agent register Market ${tokenId} --account 1`);
    expect(await cli.json(`agent info Market ${agent}`)).to.include({ hasAgentIdentity: true });

    await mined(identities.transferFrom(agent, buyer, tokenId));
    expect(await cli.json(`agent info Market ${agent}`)).to.include({ hasAgentIdentity: false });
    expect((await cli.call(`agent register Market ${tokenId} --account 1`)).code).to.equal(1);
    expect((await cli.call(`agent mint --settlement-rpc ${network.url}`)).stderr).to.include('serves chain 1337');
    settlement.destroy();
  });
});
