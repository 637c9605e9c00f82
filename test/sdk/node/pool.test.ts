import { expect } from 'chai';
import { Wallet, id, keccak256, parseEther } from 'ethers';
import { memoryStorage } from '../../../sdk/node';
import { CHAIN_ID, GWEI, STORE, alice, at, bob, carol, genesis, refusal, sign, useNodes } from './support';

describe('node pool', () => {
  const { start } = useNodes();
  const paused = (options = {}) => start({ blockTimeMs: 'manual', rpcPort: false, ...options });
  const pendingNonce = (node, wallet) => node.ask('eth_getTransactionCount', wallet.address, 'pending');

  it('holds a transaction behind a gap until the gap is filled', async () => {
    const node = await paused();
    const late = await node.send(alice, { nonce: 2 });
    const first = await node.send(alice, { nonce: 0 });
    expect(await pendingNonce(node, alice)).to.equal('0x1');
    await node.producer.seal();
    expect(await node.ask('getTransactionStatus', first)).to.equal('Processed');
    expect(await node.ask('getTransactionStatus', late)).to.equal('Pending');
    expect(await node.ask('eth_getTransactionByHash', late)).to.include({ nonce: '0x2', blockNumber: null });

    await node.send(alice, { nonce: 1 });
    expect(await pendingNonce(node, alice)).to.equal('0x3');
    await node.producer.seal();
    expect(await node.ask('getTransactionReceipt', late)).to.include({ blockNumber: '0x2', transactionIndex: '0x1' });
    expect(node.pool.size).to.equal(0);
  });

  it('replaces a transaction only for a tenth more in both fee cap and tip', async () => {
    const node = await paused();
    const offer = (cap, tip) => node.send(alice, { nonce: 0, maxFeePerGas: cap * GWEI, maxPriorityFeePerGas: tip });
    const original = await offer(10n, 100n);
    expect(await refusal(offer(10n, 100n))).to.equal('already known');
    expect(await refusal(offer(11n, 109n))).to.equal('replacement transaction underpriced');
    expect(await refusal(offer(10n, 200n))).to.equal('replacement transaction underpriced');

    const replacement = await offer(11n, 110n);
    await node.producer.seal();
    expect(await node.ask('getTransactionStatus', replacement)).to.equal('Processed');
    expect(await node.ask('getTransactionStatus', original)).to.equal(null);
  });

  it("refuses in geth's words", async () => {
    const node = await paused({ genesis: { ...genesis({ [carol.address]: STORE }), gasLimit: 10_000_000 } });
    await node.mine(alice);
    const cases = {
      'nonce too low: next nonce 1, tx nonce 0': sign(alice, { value: 1 }),
      'insufficient funds for gas * price + value': sign(bob, { value: parseEther('100') }),
      'intrinsic gas too low: gas 20999, minimum needed 21000': sign(bob, { gasLimit: 20_999 }),
      'insufficient gas for floor data gas cost': sign(bob, { gasLimit: 23_000, data: `0x${'ff'.repeat(100)}` }),
      'exceeds block gas limit': sign(bob, { gasLimit: 10_000_001 }),
      'transaction gas limit too high': sign(bob, { gasLimit: 2 ** 24 + 1 }),
      'invalid chain id for signer: have 1 want 1337': sign(bob, { chainId: 1 }),
      'invalid chain id for signer: have 5 want 1337': sign(bob, { type: 0, chainId: 5, gasPrice: GWEI }),
      'only replay-protected (EIP-155) transactions allowed over RPC': sign(bob, {
        type: 0,
        chainId: 0,
        gasPrice: GWEI,
      }),
      'max fee per gas less than block base fee': sign(bob, { maxFeePerGas: 5, maxPriorityFeePerGas: 1 }),
      'transaction underpriced': sign(bob, { maxPriorityFeePerGas: 0 }),
      'tx fee (2.00 ether) exceeds the configured cap (1.00 ether)': sign(bob, { maxFeePerGas: 10_000n * GWEI }),
      'oversized data': sign(bob, { data: `0x${'00'.repeat(131_072)}`, gasLimit: 2_000_000 }),
      'max initcode size exceeded': sign(bob, { to: null, data: `0x${'00'.repeat(49_153)}`, gasLimit: 2_000_000 }),
      'at least one authorization': sign(bob, { type: 4, authorizationList: [] }),
      'sender not an eoa': sign(carol, {}),
      'this chain carries no blobs': sign(bob, {
        type: 3,
        maxFeePerBlobGas: 1,
        blobVersionedHashes: [`0x01${'0'.repeat(62)}`],
      }),
      'transaction type not supported': '0x7e00',
      'typed transaction too short': '0x',
      'invalid transaction: ': sign(bob, {}).slice(0, -10),
      'invalid sender': sign(bob, {}).replace(/.{64}$/, 'f'.repeat(64)),
    };
    for (const [wording, raw] of Object.entries(cases)) {
      expect(await refusal(node.ask('eth_sendRawTransaction', raw))).to.include(wording);
    }
    expect(node.pool.size).to.equal(0);
  });

  it('counts what a sender has waiting against its balance', async () => {
    const node = await paused();
    await node.send(alice, { value: parseEther('60') });
    expect(await refusal(node.send(alice, { value: parseEther('60') }))).to.match(/^insufficient funds.*queued cost/);
  });

  it("bounds gapped transactions: a sender's are refused, and overall the oldest leaves", async () => {
    const node = await paused({ limits: { poolQueue: 3, poolQueuePerAccount: 2 } });
    const oldest = await node.send(alice, { nonce: 5 });
    await node.send(alice, { nonce: 6 });
    expect(await refusal(node.send(alice, { nonce: 7 }))).to.include('account limit exceeded');
    await node.send(bob, { nonce: 5 });
    await node.send(bob, { nonce: 6 });
    expect(node.pool.size).to.equal(3);
    expect(node.pool.get(oldest)).to.equal(undefined);
  });

  it("when full, takes a newcomer's few slots from the largest sender, and others only for a better tip", async () => {
    const node = await paused({ limits: { poolSlots: 4, poolSlotsPerAccount: 1 } });
    for (let count = 0; count < 4; count++) await node.send(alice);
    expect(await refusal(node.send(alice))).to.equal('txpool is full');

    await node.send(bob);
    expect(await pendingNonce(node, alice)).to.equal('0x3');
    expect(await refusal(node.send(bob))).to.equal('txpool is full');
    await node.send(bob, { maxPriorityFeePerGas: 2n * GWEI });
    expect([await pendingNonce(node, alice), await pendingNonce(node, bob)]).to.eql(['0x2', '0x2']);
  });

  it('forgets a gapped transaction after its lifetime, and never a ready one', async () => {
    const node = await paused({ limits: { poolQueueMs: -1 } });
    const [ready, gapped] = [await node.send(alice), await node.send(alice, { nonce: 9 })];
    node.pool.expire();
    expect([ready, gapped].map((hash) => node.pool.get(hash) !== undefined)).to.eql([true, false]);
  });

  it('keeps what it accepted across a restart', async () => {
    const storage = memoryStorage();
    const before = await paused({ storage });
    const hashes = [await before.send(alice), await before.send(alice, { nonce: 2 })];
    await before.stop();

    const after = await start({ storage });
    expect(await after.ask('eth_getTransactionReceipt', hashes[0])).to.include({ status: '0x1' });
    expect(await after.ask('getTransactionStatus', hashes[1])).to.equal('Pending');
  });

  it('lets go of a transaction whose nonce an authorization has used', async () => {
    const node = await paused();
    const stale = await node.send(bob, { maxPriorityFeePerGas: 1 });
    const authorization = bob.authorizeSync({ address: at(1), nonce: 0, chainId: CHAIN_ID });
    await node.send(alice, { type: 4, authorizationList: [authorization] });
    await node.producer.seal();
    expect(await node.ask('getTransactionStatus', stale)).to.equal(null);
    expect(await node.mine(bob)).to.include({ status: '0x1' });
  });

  it('takes transactions from an empty wallet on a gas-free chain, however full its blocks', async () => {
    const node = await paused({ genesis: { config: { chainId: CHAIN_ID, zeroBaseFee: true }, gasLimit: 21_000 } });
    const raw = sign(new Wallet(id('penniless')), { maxFeePerGas: 0, maxPriorityFeePerGas: 0, gasLimit: 21_000 });
    expect(await node.ask('sendTransaction', raw)).to.equal(keccak256(raw));
    await node.producer.seal();
    expect(await node.ask('eth_getTransactionReceipt', keccak256(raw))).to.include({ effectiveGasPrice: '0x0' });
    expect([await node.ask('eth_gasPrice'), await node.ask('eth_maxPriorityFeePerGas')]).to.eql(['0x0', '0x0']);
  });
});
