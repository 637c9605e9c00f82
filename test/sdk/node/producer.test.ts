import { expect } from 'chai';
import { keccak256, parseEther } from 'ethers';
import { sleep } from '../../../sdk/core/time';
import { memoryStorage } from '../../../sdk/node';
import {
  CHAIN_ID,
  GWEI,
  STORE,
  alice,
  asm,
  at,
  bob,
  call,
  carol,
  exchange,
  failure,
  genesis,
  refusal,
  sign,
  until,
  useNodes,
  word,
} from './support';

describe('node producer', () => {
  const { start } = useNodes();

  it('seals a batch into one block, on demand, and no empty ones', async () => {
    const node = await start();
    const raws = [0, 1, 2].map((nonce) => sign(alice, { nonce }));
    const sends = raws.map((raw) => call('eth_sendRawTransaction', raw));
    const replies = await exchange(node.url, [...sends, call('eth_getTransactionReceipt', keccak256(raws[2]))]);
    expect(replies[3].result).to.include({ status: '0x1' });
    await sleep(50);
    const counts = Array.from(
      { length: node.chain.head.number },
      (_, i) => node.chain.blocks.load(i + 1).transactionCount,
    );
    expect(counts).to.not.include(0);

    await Promise.all([3, 4, 5].map((nonce) => sign(alice, { nonce })).map((raw) => node.ask('sendTransaction', raw)));
    await until(() => node.pool.size === 0);
    expect(node.chain.head.transactionCount).to.equal(3);
  });

  it('on an interval, seals what waits, and empty blocks only when asked', async () => {
    const [quiet, steady] = [await start({ blockTimeMs: 10 }), await start({ blockTimeMs: 10, emptyBlocks: true })];
    await quiet.send(alice);
    await until(() => quiet.pool.size === 0 && steady.chain.head.number >= 5);
    expect(quiet.chain.head.number).to.equal(1);
    expect(await quiet.ask('hardhat_getAutomine')).to.equal(false);
  });

  it('orders by tip and then by arrival, and leaves what does not fit for the next block', async () => {
    const node = await start({ blockTimeMs: 'manual', genesis: { ...genesis(), gasLimit: 63_000 } });
    const send = (wallet, tip) => node.send(wallet, { gasLimit: 21_000, maxPriorityFeePerGas: tip });
    const [a0, a1, b0, c0] = [await send(alice, 1), await send(alice, 9), await send(bob, 1), await send(carol, 2)];
    await node.producer.seal();
    await node.producer.seal();
    expect(await node.producer.seal()).to.equal(undefined);
    expect((await node.ask('eth_getBlockByNumber', '0x1')).transactions).to.eql([c0, a0, a1]);
    expect((await node.ask('eth_getBlockByNumber', '0x2')).transactions).to.eql([b0]);
  });

  it('burns the base fee, pays the tip, and moves the base fee as EIP-1559 says', async () => {
    const node = await start({ feeRecipient: at(5), genesis: { ...genesis(), gasLimit: 21_000 } });
    const receipt = await node.mine(alice, { gasLimit: 21_000 });
    const baseFee = (GWEI * 7n) / 8n;
    expect(BigInt(receipt.effectiveGasPrice)).to.equal(baseFee + GWEI);
    expect(BigInt(await node.ask('eth_getBalance', at(5)))).to.equal(21_000n * GWEI);
    expect(BigInt(await node.ask('eth_getBalance', alice.address))).to.equal(
      parseEther('100') - 21_000n * (baseFee + GWEI),
    );

    const history = await node.ask('eth_feeHistory', 5, 'latest', [50]);
    expect(history.baseFeePerGas.map(BigInt)).to.eql([GWEI, baseFee, (baseFee * 9n) / 8n]);
    expect(history).to.deep.include({ oldestBlock: '0x0', gasUsedRatio: [0, 1], reward: [['0x0'], ['0x3b9aca00']] });
  });

  it('runs types 0, 1, 2 and 4, and keeps the state of every block readable', async () => {
    const node = await start({ genesis: genesis({ [at(1)]: STORE }) });
    const authorizationList = [bob.authorizeSync({ address: at(1), nonce: 0, chainId: CHAIN_ID })];
    const kinds = [
      { type: 0, gasPrice: GWEI },
      { type: 1, gasPrice: GWEI },
      { type: 2 },
      { type: 4, authorizationList },
    ];
    for (const kind of kinds) {
      const receipt = await node.mine(alice, { to: at(1), data: word(10 + kind.type), ...kind });
      expect(receipt).to.include({ status: '0x1', type: `0x${kind.type}` });
    }
    const history = await Promise.all(
      [0, 1, 2, 3, 4].map((height) => node.ask('eth_call', { to: at(1) }, `0x${height}`)),
    );
    expect(history.map(Number)).to.eql([0, 10, 11, 12, 14]);
    expect(await node.ask('eth_getCode', bob.address)).to.equal(`0xef0100${at(1).slice(2)}`);
    expect(await node.ask('eth_getCode', bob.address, '0x3')).to.equal('0x');
    expect(await refusal(node.ask('eth_getBalance', bob.address, '0x5'))).to.equal('header not found');
  });

  it('shows no receipt until its block is stored, and reports each status on the way', async () => {
    const inner = memoryStorage();
    let release: () => void;
    let gate: Promise<void> | undefined = undefined;
    const storage = { ...inner, write: (batch) => inner.write(batch).then(() => gate) };
    const node = await start({ storage, blockTimeMs: 'manual', genesis: genesis({ [at(1)]: asm('0 0 REVERT') }) });
    const hash = await node.send(alice, { to: at(1) });
    expect(await node.ask('getTransactionStatus', hash)).to.equal('Pending');

    gate = new Promise((resolve) => (release = resolve));
    const sealing = node.producer.seal();
    await sleep(50);
    expect(await node.ask('getTransactionStatus', hash)).to.equal('Batched');
    expect(await node.ask('eth_getTransactionReceipt', hash)).to.equal(null);
    expect(await node.ask('eth_getBlockByNumber', '0x1')).to.equal(null);
    const late = { nonce: 0, maxFeePerGas: 99n * GWEI, maxPriorityFeePerGas: 9n * GWEI };
    expect(await refusal(node.send(alice, late))).to.include('nonce too low');

    release();
    await sealing;
    expect(await node.ask('getTransactionStatus', hash)).to.equal('Failed');
  });

  it('turns unhealthy while it cannot store a block, loses nothing, and recovers', async () => {
    const inner = memoryStorage();
    let full = false;
    const write = (batch) => (full ? Promise.reject(new Error('disk full')) : inner.write(batch));
    const node = await start({ storage: { ...inner, write } });
    full = true;
    const hash = await node.send(alice);
    expect(await node.ask('eth_getTransactionReceipt', hash)).to.equal(null);
    await until(async () => (await fetch(`${node.url}/health`)).status === 503);

    full = false;
    await until(() => node.ask('eth_getTransactionReceipt', hash));
    expect(node.health()).to.include({ status: 'ok', blockNumber: 1 });
  });

  it('hands each block to the block log first, and abandons one that the log refuses', async () => {
    const follower = await start({ blockTimeMs: 'manual' });
    let isLeader = false;
    const append = async ({ encoded }) => {
      if (!isLeader) throw new Error('not the leader');
      await follower.importBlock(encoded);
    };
    const node = await start({ blockTimeMs: 'manual', blockLog: { append } });
    const hash = await node.send(alice);
    expect((await failure(node.producer.seal())).message).to.equal('not the leader');
    expect(await node.ask('getTransactionStatus', hash)).to.equal('Pending');

    isLeader = true;
    await node.producer.seal();
    expect(await follower.ask('eth_getTransactionReceipt', hash)).to.eql(
      await node.ask('eth_getTransactionReceipt', hash),
    );
  });

  it('never runs ahead of the clock, however many blocks a second brings', async () => {
    const node = await start({ dev: true });
    for (let count = 0; count < 30; count++) await node.ask('evm_mine');
    expect(Number(node.chain.head.timestamp)).to.be.at.most(Date.now() / 1000);
  });

  it('in dev mode alone, mines on request and moves time forward, for good', async () => {
    const storage = memoryStorage();
    const node = await start({ storage, dev: true });
    const now = Math.floor(Date.now() / 1000);
    expect(await node.ask('evm_increaseTime', 3600)).to.equal(3600);
    expect(Number((await node.ask('eth_getBlockByNumber', 'pending')).timestamp)).to.be.at.least(now + 3600);
    await node.ask('evm_mine', now + 10_000);
    expect(Number(node.chain.head.timestamp)).to.equal(now + 10_000);
    expect(await refusal(node.ask('evm_mine', now))).to.include('before the head');
    await node.stop();

    const plain = await start({ storage });
    expect(plain.clock.now()).to.be.at.least(now + 10_000);
    for (const method of ['evm_mine', 'evm_increaseTime', 'eth_sendTransaction']) {
      expect(await failure(plain.ask(method))).to.include({ rpcCode: -32601 });
    }
  });
});
