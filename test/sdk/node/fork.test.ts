import { expect } from 'chai';
import { Wallet, id, parseEther } from 'ethers';
import { RpcError, memoryStorage } from '../../../sdk/node';
import { RETURN_TOP, STORE, alice, asm, at, failure, genesis, refusal, until, useNodes, word } from './support';

const CODE = {
  [at(1)]: STORE,
  // Writes 1, has a call of its own write 2 and succeed, then reverts: the case that loses track of a write.
  [at(2)]: asm(`CALLDATASIZE 0 SSTORE 0 0 32 0 0 ${at(1)} GAS CALL 0 0 REVERT`),
  [at(3)]: asm(`1 BLOCKHASH ${RETURN_TOP}`),
};

describe('node fork', () => {
  const { start } = useNodes();
  const slot = (node, ...block) => node.ask('eth_getStorageAt', at(1), '0x0', ...block).then(Number);

  /** A chain whose blocks 1 to 3 store 1 to 3, and a fork of it at block 2. */
  async function forked(options = {}) {
    const origin = await start({ genesis: genesis(CODE) });
    const receipts = [];
    for (const value of [1, 2, 3]) receipts.push(await origin.mine(alice, { to: at(1), data: word(value) }));
    const fork = await start({ genesis: undefined, fork: { url: origin.url, block: 2 }, ...options });
    return { origin, fork, receipts };
  }

  it("reads the other chain's state at the fork block, and writes only here", async () => {
    const { origin, fork } = await forked();
    expect(await fork.ask('eth_blockNumber')).to.equal('0x2');
    expect(await fork.ask('eth_call', { to: at(1) })).to.equal(word(2));

    expect(await fork.mine(alice, { to: at(2) })).to.include({ status: '0x0', blockNumber: '0x3' });
    expect(await slot(fork)).to.equal(2);
    await fork.mine(alice, { to: at(1), data: word(0) });
    expect([await slot(fork), await slot(fork, '0x3'), await slot(fork, '0x1'), await slot(origin)]).to.eql([
      0, 2, 1, 3,
    ]);
    expect(await fork.ask('eth_getCode', at(1))).to.equal(STORE);
    expect(await refusal(fork.ask('eth_getProof', at(1), []))).to.include('a fork has no proofs');
  });

  it('shows one history: theirs up to the fork block, and its own after', async () => {
    const { origin, fork, receipts } = await forked();
    expect(await fork.ask('eth_getBlockByNumber', 'latest')).to.eql(await origin.ask('eth_getBlockByNumber', '0x2'));
    await fork.mine(alice, { to: at(1), data: word(9) });

    expect(await fork.ask('eth_getBlockByNumber', '0x3')).to.include({ parentHash: receipts[1].blockHash });
    expect(await fork.ask('eth_getBlockByHash', receipts[0].blockHash)).to.include({ number: '0x1' });
    expect(await fork.ask('eth_getBlockByHash', receipts[2].blockHash)).to.equal(null);
    expect(await fork.ask('eth_getTransactionReceipt', receipts[1].transactionHash)).to.eql(receipts[1]);
    expect(await fork.ask('eth_getTransactionReceipt', receipts[2].transactionHash)).to.equal(null);
    expect(await fork.ask('eth_call', { to: at(3) })).to.equal(receipts[0].blockHash);
    const logs = await fork.ask('eth_getLogs', { fromBlock: 'earliest', address: at(1) });
    expect(logs.map(({ topics }) => Number(topics[1]))).to.eql([1, 2, 9]);
  });

  it('treats a failed fetch as an error, never as zero, and holds the transaction until it passes', async () => {
    const { origin, fork } = await forked();
    let broken: (() => unknown) | undefined;
    origin.rpc.use(async (request, next) =>
      broken && request.method === 'eth_getStorageAt' ? broken() : next(request),
    );

    for (broken of [() => null, () => '0x', () => Promise.reject(new RpcError(-32000, 'missing trie node'))]) {
      expect(await failure(slot(fork))).to.include({ code: 'FORK_UNAVAILABLE' });
      expect(await failure(fork.ask('eth_call', { to: at(1) }))).to.include({ code: 'FORK_UNAVAILABLE' });
    }
    const hash = await fork.send(alice, { to: at(1), data: word(7) });
    expect(await fork.ask('eth_getTransactionReceipt', hash)).to.equal(null);

    broken = undefined;
    expect(await slot(fork, '0x2')).to.equal(2);
    await until(() => fork.ask('eth_getTransactionReceipt', hash));
    expect(await slot(fork)).to.equal(7);
  });

  it('lays a genesis on top, and stays at its block across a restart', async () => {
    const [storage, newcomer] = [memoryStorage(), new Wallet(id('newcomer'))];
    const funding = { config: { chainId: 1337 }, alloc: { [newcomer.address]: { balance: parseEther('1') } } };
    const { origin, fork } = await forked({ storage, genesis: funding });
    await fork.mine(newcomer, { value: 5 });
    await fork.stop();

    const reopen = (source) => start({ storage, genesis: undefined, fork: source });
    expect(await refusal(reopen(undefined))).to.include('its fork block is 2, not none');
    expect(await refusal(reopen({ url: origin.url, block: 3 }))).to.include('its fork block is 2, not 3');
    const stranger = await start();
    for (const value of [1, 2]) await stranger.mine(alice, { value });
    expect(await refusal(reopen({ url: stranger.url }))).to.include('a fork of another chain');

    const again = await reopen({ url: origin.url });
    expect([await slot(again), await again.ask('eth_getBalance', at(99))]).to.eql([2, '0x5']);
  });

  it('names the host of a chain that it cannot fork, and nothing else of its URL', async () => {
    const origin = await start();
    const url = `${origin.url.replace('//', '//user:hunter2@')}/v2/sesame`;
    const message = await refusal(start({ fork: { url } }));
    expect(message)
      .to.include(new URL(url).host)
      .and.include('HTTP 404')
      .and.not.match(/hunter2|sesame/);
    expect(await refusal(start({ fork: { url: origin.url, block: 5 } }))).to.include('has no block 5');
  });
});
