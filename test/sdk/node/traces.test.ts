import { expect } from 'chai';
import { AbiCoder, concat, toQuantity } from 'ethers';
import { startAnvil } from '../../../scripts/support/anvil';
import { createNode, memoryStorage } from '../../../sdk/node';
import {
  CHAIN_ID,
  ENDLESS_LOOP,
  STORE,
  alice,
  asm,
  at,
  call,
  drive,
  exchange,
  failure,
  genesis,
  sign,
  word,
} from './support';

const REASON = concat(['0x08c379a0', AbiCoder.defaultAbiCoder().encode(['string'], ['no'])]);
const CODE = {
  [at(1)]: STORE,
  [at(2)]: asm('0 0 LOG0 CALLDATASIZE 0 0 CALLDATACOPY CALLDATASIZE 0 REVERT'),
  [at(3)]: asm(`CALLER SELFDESTRUCT`),
  [at(4)]: asm(`CALLDATASIZE 0 0 CALLDATACOPY
    0 0 32 0 1 ${at(1)} 90000 CALL POP
    32 0 LOG0
    0 0 0 0 ${at(1)} 90000 STATICCALL POP
    0 0 32 0 ${at(1)} 90000 DELEGATECALL POP
    0 0 CALLDATASIZE 0 0 ${at(2)} 90000 CALL POP
    0 0 0 0 1 ${at(3)} 90000 CALL POP
    1 200 0 CREATE POP 0 SLOAD`),
  [at(5)]: ENDLESS_LOOP,
};

// From the tests of EIP-4844's point evaluation precompile.
const KZG_INPUT =
  '0x01e798154708fe7789429634053cbf9f99b619f9f084048927333fce637f549b564c0a11a0f704f4fc3e8acfe0f8245f0ad1347b378fbf96e206da11a5d3630624d25032e67a7e6a4910df5834b8fe70e6bcfeeac0352434196bdf4b2485d5a18f59a8d2a1a625a17f3fea0fe5eb8c896db3764f3185481bc22f91b4aaffcca25f26936857bc3a7c2539ea8ec3a952b7873033e038326e87ed3e1276fd140253fa08e9fc25fb2d9a98527fc22a2c9612fbeafdad446cbc7bcdbdcd780af2c16a';

describe('node traces, beside anvil', () => {
  let node, anvil, hash;
  const askAnvil = async (method, ...params) => (await exchange(anvil.url, call(method, ...params))).result;
  const onBoth = (method, ...params) => Promise.all([node.ask(method, ...params), askAnvil(method, ...params)]);

  before(async () => {
    const options = { genesis: genesis(CODE), limits: { traceBytes: 500_000 }, blockTimeMs: 'manual' } as const;
    node = drive(await createNode({ ...options, storage: memoryStorage(), rpcPort: 0 }));
    anvil = await startAnvil(['--chain-id', String(CHAIN_ID), '--steps-tracing']);
    for (const [address, code] of Object.entries(CODE)) await askAnvil('anvil_setCode', address, code);
    await askAnvil('anvil_setBalance', alice.address, toQuantity(10n ** 20n));

    // The traced transaction is the second of its block here, and reads what the first wrote.
    await onBoth('eth_sendRawTransaction', sign(alice, { to: at(1), data: word(9) }));
    [hash] = await onBoth(
      'eth_sendRawTransaction',
      sign(alice, { nonce: 1, to: at(4), data: REASON, value: 5, gasLimit: 500_000 }),
    );
    await node.producer.seal();
    await askAnvil('evm_mine');
  });
  after(() => Promise.all([node.stop(), anvil.stop()]));

  it('gives the same struct logs', async () => {
    const [ours, theirs] = await onBoth('debug_traceTransaction', hash, {});
    const essentials = ({ pc, op, gas, depth, stack }) => ({ pc, op, gas, depth, stack });
    expect(ours.structLogs.map(essentials)).to.eql(theirs.structLogs.map(essentials));
    const costs = ({ structLogs }) =>
      structLogs.filter(({ op }) => op !== 'CREATE').map(({ op, gasCost }) => `${op} ${gasCost}`);
    expect(costs(ours)).to.eql(costs(theirs));
    expect(ours).to.include({ gas: theirs.gas, failed: false, returnValue: '0x' });
    const loads = ours.structLogs.filter(({ op }) => op === 'SLOAD');
    expect(loads[0].storage).to.eql({ [word(0)]: REASON.slice(0, 66) });
  });

  it('gives the same call tree, with logs', async () => {
    const [ours, theirs] = await onBoth('debug_traceTransaction', hash, {
      tracer: 'callTracer',
      tracerConfig: { withLog: true },
    });
    const essentials = ({
      type,
      from,
      to,
      gas,
      gasUsed,
      input,
      output,
      error,
      revertReason,
      calls = [],
      logs = [],
    }) => ({
      ...{ type, from, to, input, output, error, revertReason },
      ...(type !== 'SELFDESTRUCT' && { gas, gasUsed }),
      logs: logs.map(({ address, topics, data, position }) => ({ address, topics, data, position })),
      calls: calls.map(essentials),
    });
    expect(ours.calls.map(({ type }) => type)).to.eql(['CALL', 'STATICCALL', 'DELEGATECALL', 'CALL', 'CALL', 'CREATE']);
    expect(ours.calls[3]).to.include({ error: 'execution reverted', revertReason: 'no' });
    expect(ours.calls[4].calls[0]).to.include({ type: 'SELFDESTRUCT', value: '0x1' });
    // At the top, geth shows the transaction's limit, and anvil what is left of it for execution.
    expect(essentials(ours)).to.eql(essentials({ ...theirs, gas: toQuantity(500_000) }));
  });

  it('traces a call, with the options that shape a trace', async () => {
    const request = { from: alice.address, to: at(4), data: REASON, value: '0x5' };
    const trace = (options) => node.ask('debug_traceCall', request, 'latest', options);
    expect(await trace({ tracer: 'callTracer', tracerConfig: { onlyTopCall: true } })).to.not.have.property('calls');

    const { structLogs } = await trace({ disableStack: true, enableMemory: true, limit: 5 });
    expect(structLogs).to.have.length(5);
    expect(structLogs[4]).to.not.have.property('stack');
    expect(structLogs[4].memory[0]).to.equal(REASON.slice(0, 66));

    const failed = await trace({ stateOverrides: { [at(4)]: { code: asm('1 JUMP') } } });
    expect(failed.failed).to.equal(true);
    expect(failed.structLogs.at(-1)).to.include({ op: 'JUMP', error: 'invalid jump destination' });
  });

  it('refuses a trace that is too large, an unknown tracer and an unknown transaction', async () => {
    const tooLarge = await failure(node.ask('debug_traceCall', { to: at(5) }, 'latest'));
    expect(tooLarge.rpcCode).to.equal(-32005);
    expect(tooLarge.message).to.include('trace exceeds 500000 bytes');
    expect((await failure(node.ask('debug_traceTransaction', hash, { tracer: '{}' }))).message).to.include(
      'use callTracer',
    );
    expect((await failure(node.ask('debug_traceTransaction', word(1)))).message).to.equal('transaction not found');
  });

  it('checks KZG proofs as anvil does', async () => {
    const to = `0x${'0a'.padStart(40, '0')}`;
    const [ours, theirs] = await onBoth('eth_call', { to, data: KZG_INPUT }, 'latest');
    expect(ours).to.equal(theirs).and.have.length(130);
    const wrongValue = KZG_INPUT.replace('24d25032', '24d25033');
    expect((await failure(node.ask('eth_call', { to, data: wrongValue }))).message).to.include('kzg proof invalid');
  });
});
