import { MerklePatriciaTrie, verifyMPTWithMerkleProof } from '@ethereumjs/mpt';
import { expect } from 'chai';
import { AbiCoder, concat, decodeRlp, getBytes, keccak256, parseEther, toQuantity } from 'ethers';
import {
  ENDLESS_LOOP,
  GWEI,
  RETURN_TOP,
  STORE,
  alice,
  asm,
  at,
  bob,
  call,
  exchange,
  failure,
  genesis,
  refusal,
  useNodes,
  word,
} from './support';

const REVERT_WITH_INPUT = asm('CALLDATASIZE 0 0 CALLDATACOPY CALLDATASIZE 0 REVERT');
/** Calls `next` with all its gas and a word of input, and fails if that fails. */
const relay = (next: string) => asm(`0 0 32 0 0 ${next} GAS CALL 1 SUB 0 0 RETURNDATACOPY`);

describe('node calls', () => {
  const { start } = useNodes();
  const withCode = (code, options = {}) => start({ genesis: genesis(code), ...options });

  it('reports a revert as code 3, with its data and its reason', async () => {
    const node = await withCode({ [at(1)]: REVERT_WITH_INPUT });
    const reasons = {
      'execution reverted: no entry': concat([
        '0x08c379a0',
        AbiCoder.defaultAbiCoder().encode(['string'], ['no entry']),
      ]),
      'execution reverted: division or modulo by zero': concat(['0x4e487b71', word(0x12)]),
      'execution reverted': concat(['0x08c379a0', word(2n ** 200n)]),
    };
    for (const [message, data] of Object.entries(reasons)) {
      for (const method of ['eth_call', 'eth_estimateGas']) {
        expect((await exchange(node.url, call(method, { to: at(1), data }))).error).to.eql({ code: 3, message, data });
      }
    }
  });

  it('takes `input` or `data`, nulls, and a contract as the sender', async () => {
    const node = await withCode({
      [at(1)]: asm(`CALLER 0 CALLDATALOAD ADD CALLER EXTCODESIZE ADD ${RETURN_TOP}`),
      [at(2)]: '0x0000',
    });
    for (const fields of [
      { input: word(1) },
      { data: word(1), input: null, value: null },
      { data: word(1), input: word(1) },
    ]) {
      expect(await node.ask('eth_call', { from: at(2), to: at(1), ...fields }, null)).to.equal(
        word(BigInt(at(2)) + 3n),
      );
    }
  });

  it("refuses an impossible call in geth's words", async () => {
    const node = await withCode({ [at(1)]: asm('INVALID'), [at(2)]: ENDLESS_LOOP });
    const from = alice.address;
    const cases = {
      'both "data" and "input" are set and not equal': { data: '0x01', input: '0x02' },
      'both gasPrice and': { gasPrice: '0x1', maxFeePerGas: '0x1' },
      "chainId does not match node's": { chainId: '0x1' },
      'insufficient funds for gas * price + value': { to: at(9), value: '0x1' },
      'max fee per gas less than block base fee': { from, to: at(9), gasPrice: '0x1' },
      'intrinsic gas too low': { to: at(9), gas: '0x10' },
      'invalid opcode': { to: at(1) },
      'out of gas': { to: at(2), gas: '0x6000' },
      'invalid argument 0: to: hex string has length 4, want 40': { to: '0x1234' },
      'invalid argument 0: value: hex string without 0x prefix': { value: '12' },
    };
    for (const [wording, request] of Object.entries(cases)) {
      expect(await refusal(node.ask('eth_call', request))).to.include(wording);
    }
    const tooLittle = node.ask('eth_estimateGas', { to: at(2), gas: '0x6000' });
    expect(await refusal(tooLittle)).to.equal('gas required exceeds allowance (24576)');
  });

  it('applies state and block overrides to that call alone', async () => {
    const node = await withCode({ [at(1)]: STORE });
    await node.mine(alice, { to: at(1), data: word(5) });
    const read = (override) => node.ask('eth_call', { to: at(1) }, 'latest', { [at(1)]: override }, { time: '0x63' });
    expect(await read({ stateDiff: { [word(0)]: word(6) } })).to.equal(word(6));
    expect(await read({ state: { [word(1)]: word(6) } })).to.equal(word(0));
    expect(await read({ code: asm(`SELFBALANCE TIMESTAMP ADD ${RETURN_TOP}`), balance: '0x1' })).to.equal(word(100));
    expect(await read({})).to.equal(word(5));
  });

  it('gives an estimate that is enough, and little more: through nested calls, refunds and heavy calldata', async () => {
    const node = await withCode({ [at(1)]: STORE, [at(2)]: relay(at(1)), [at(3)]: relay(at(2)) });
    expect(await node.ask('eth_estimateGas', { from: alice.address, to: bob.address, value: '0x1' })).to.equal(
      '0x5208',
    );
    const requests = [
      { to: at(1), data: word(5) },
      { to: at(3) },
      { to: at(1), data: `0x${'ff'.repeat(5000)}` },
      { to: null, data: asm('1 0 SSTORE 100 0 RETURN') },
    ];
    for (const request of requests) {
      const gas = Number(await node.ask('eth_estimateGas', { from: alice.address, ...request }));
      await failure(node.ask('eth_call', { from: alice.address, ...request, gas: toQuantity(Math.floor(gas * 0.97)) }));
      expect(await node.mine(alice, { ...request, gasLimit: gas })).to.include({ status: '0x1' });
    }
  });

  it('estimates enough for an inner call whose failure would be swallowed', async () => {
    const node = await withCode({ [at(1)]: STORE, [at(2)]: asm(`1 0 MSTORE 0 0 32 0 0 ${at(1)} 2 GAS DIV CALL`) });
    const gasLimit = await node.ask('eth_estimateGas', { to: at(2) });
    expect((await node.mine(alice, { to: at(2), gasLimit })).logs).to.have.length(1);
  });

  it("estimates at the next block's time, and within what the sender can pay", async () => {
    const deadline = Math.floor(Date.now() / 1000) - 60;
    const node = await withCode({ [at(1)]: asm(`${deadline} TIMESTAMP LT 0 0 RETURNDATACOPY`) });
    await failure(node.ask('eth_call', { to: at(1) }));
    expect(await node.ask('eth_call', { to: at(1) }, 'pending')).to.equal('0x');
    const nearlyAll = {
      from: alice.address,
      value: toQuantity(parseEther('99.999')),
      maxFeePerGas: toQuantity(10n * GWEI),
    };
    expect(Number(await node.ask('eth_estimateGas', { to: at(1), ...nearlyAll }))).to.be.within(21_000, 24_000);
  });

  it('lists what a call touches, and the gas that it uses with that list', async () => {
    const node = await withCode({ [at(1)]: STORE, [at(2)]: relay(at(1)) });
    const { accessList, gasUsed } = await node.ask('eth_createAccessList', { from: alice.address, to: at(2) });
    expect(accessList).to.eql([{ address: at(1), storageKeys: [word(0)] }]);
    expect(await node.mine(alice, { to: at(2), accessList })).to.include({ gasUsed });
  });

  it('proves accounts and slots, present or absent, against the root of a past block', async () => {
    const node = await withCode({ [at(1)]: STORE });
    for (const value of [5, 6]) await node.mine(alice, { to: at(1), data: word(value) });
    const verify = (root, key, proof) =>
      verifyMPTWithMerkleProof(
        new MerklePatriciaTrie(),
        getBytes(root),
        getBytes(keccak256(key)),
        proof.map((item) => getBytes(item)),
      );
    const { stateRoot } = await node.ask('eth_getBlockByNumber', '0x1');

    const { accountProof, storageHash, storageProof } = await node.ask('eth_getProof', at(1), ['0x0', word(1)], '0x1');
    expect(decodeRlp(await verify(stateRoot, at(1), accountProof))[2]).to.equal(storageHash);
    expect(storageProof.map(({ key, value }) => [key, value])).to.eql([
      ['0x0', '0x5'],
      [word(1), '0x0'],
    ]);
    expect(decodeRlp(await verify(storageHash, word(0), storageProof[0].proof))).to.equal('0x05');
    expect(await verify(storageHash, word(1), storageProof[1].proof)).to.equal(null);

    const absent = await node.ask('eth_getProof', at(2), [word(0)], '0x1');
    expect(await verify(stateRoot, at(2), absent.accountProof)).to.equal(null);
    expect(absent.storageProof).to.eql([{ key: word(0), value: '0x0', proof: [] }]);
  });

  it('knows past block hashes, and takes `safe` and `finalized` from its source of finality', async () => {
    const node = await withCode({ [at(1)]: asm(`1 BLOCKHASH ${RETURN_TOP}`) });
    const [first] = [await node.mine(alice), await node.mine(alice), await node.mine(alice)];
    expect(await node.ask('eth_call', { to: at(1) })).to.equal(first.blockHash);
    const heights = () =>
      Promise.all(['safe', 'finalized'].map((tag) => node.ask('eth_getTransactionCount', alice.address, tag)));
    expect(await heights()).to.eql(['0x3', '0x3']);
    node.chain.finality = { safe: () => 2, finalized: () => 1 };
    expect(await heights()).to.eql(['0x2', '0x1']);
  });

  it('runs a heavy call off its own thread, so blocks and /health go on, and ends it at the time limit', async () => {
    const limits = { callGas: 2_000_000_000, callMs: 1000 };
    const node = await withCode({ [at(1)]: ENDLESS_LOOP }, { limits });
    let ended = false;
    const heavy = refusal(node.ask('eth_call', { to: at(1) })).finally(() => (ended = true));
    let rounds = 0;
    for (; !ended; rounds++) {
      expect(await node.mine(alice)).to.include({ status: '0x1' });
      expect((await fetch(`${node.url}/health`)).status).to.equal(200);
    }
    expect(await heavy).to.equal('execution aborted (timeout = 1s)');
    expect(rounds).to.be.above(3);
  });

  it('turns heavy calls away when too many wait, and ends those in hand when it stops', async () => {
    const node = await withCode({ [at(1)]: ENDLESS_LOOP }, { limits: { callGas: 2_000_000_000, waitingCalls: 1 } });
    const calls = Array.from({ length: 6 }, () => failure(node.ask('eth_call', { to: at(1) })));
    expect(await calls.at(-1)).to.include({ rpcCode: -32005 });
    await node.stop();
    for (const error of await Promise.all(calls)) expect(error.message).to.match(/server is busy|the node is stopping/);
  });
});
