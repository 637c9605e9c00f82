import { expect } from 'chai';
import { getBytes, hexlify, keccak256 } from 'ethers';
import { AntennaError } from '../../../sdk/core/errors';
import { sleep } from '../../../sdk/core/time';
import type { Port } from '../../../sdk/node';
import { alice, asm, at, bob, failure, genesis, until, useNodes, word } from './support';

const ORACLE = at(42);
/** Writes a slot, then stores and returns what the oracle says. */
const READER = asm(`1 1 SSTORE 32 0 0 0 ${ORACLE} GAS STATICCALL POP 0 MLOAD 0 SSTORE 32 0 RETURN`);

/** Reads a number from outside once for each block, and records it. */
function oracle(read: () => number): Port {
  return {
    addresses: [ORACLE],
    open(purpose) {
      let answer = purpose.kind === 'replay' ? purpose.sidecar : undefined;
      return {
        async call() {
          await sleep(1);
          if (!answer && purpose.kind === 'replay') throw new Error('the block records no answer');
          answer ??= getBytes(word(read()));
          return { output: answer, gasUsed: 100n };
        },
        sidecar: () => answer,
      };
    },
  };
}

const offline = () => {
  throw new AntennaError('OFFLINE', 'The oracle is offline.', { hint: 'Wait.', retryable: true });
};

describe('node port', () => {
  const { start } = useNodes();
  const withOracle = (read) => start({ genesis: genesis({ [at(1)]: READER }), port: oracle(read) });

  it("covers its answers with the block's hash, and replays them for imports and traces with no outside read", async () => {
    const node = await withOracle(() => 7);
    expect(await node.ask('eth_call', { to: at(1) })).to.equal(word(7));
    const { transactionHash } = await node.mine(alice, { to: at(1) });
    expect(hexlify(node.chain.head.header.extraData)).to.equal(keccak256(word(7)));

    const follower = await withOracle(offline);
    const stripped = node.chain.blocks.encode(node.chain.head, { withSidecar: false });
    expect((await failure(follower.importBlock(stripped))).message).to.include('records no answer');
    await follower.importBlock(node.chain.blocks.encode(node.chain.head));
    expect(await follower.ask('eth_getStorageAt', at(1), '0x0')).to.equal(word(7));

    const trace = await follower.ask('debug_traceTransaction', transactionHash, { tracer: 'callTracer' });
    expect(trace.calls[0]).to.include({ type: 'STATICCALL', to: ORACLE, output: word(7), gasUsed: '0x64' });
    expect(await failure(follower.ask('debug_traceCall', { to: at(1) }))).to.include({ code: 'OFFLINE' });
  });

  it('when it cannot answer, fails a call, holds a transaction without a trace, and lets others through', async () => {
    let read: () => number = offline;
    const node = await withOracle(() => read());
    expect(await failure(node.ask('eth_call', { to: at(1) }))).to.include({ code: 'OFFLINE' });

    const [held, other] = await Promise.all([node.send(alice, { to: at(1) }), node.send(bob)]);
    await until(() => node.ask('eth_getTransactionReceipt', other));
    expect(await node.ask('eth_getTransactionReceipt', held)).to.equal(null);
    expect(await node.ask('eth_getStorageAt', at(1), '0x1')).to.equal(word(0));
    expect(await node.ask('eth_getTransactionCount', alice.address)).to.equal('0x0');

    read = () => 8;
    await until(() => node.ask('eth_getTransactionReceipt', held));
    expect(await node.ask('eth_getStorageAt', at(1), '0x0')).to.equal(word(8));
  });
});
