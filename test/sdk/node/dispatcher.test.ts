import { expect } from 'chai';
import { pino } from 'pino';
import { z } from 'zod';
import { AntennaError } from '../../../sdk/core/errors';
import { RpcError, param } from '../../../sdk/node';
import { alice, at, call, exchange, failure, post, useNodes } from './support';

describe('node dispatcher', () => {
  const { start } = useNodes();

  it('answers for the network', async () => {
    const node = await start({ feeRecipient: at(5) });
    const methods = [
      'net_version',
      'net_listening',
      'net_peerCount',
      'eth_mining',
      'eth_coinbase',
      'eth_accounts',
      'antenna_deployment',
    ];
    expect(await Promise.all(methods.map((method) => node.ask(method)))).to.eql([
      '1337',
      true,
      '0x0',
      true,
      at(5),
      [],
      null,
    ]);
    expect(await node.ask('web3_clientVersion')).to.match(/^Antenna\/v\d/);
    expect(await node.ask('web3_sha3', '0x')).to.equal(
      '0xc5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470',
    );
  });

  it('answers a batch in order, item by item, and never a notification', async () => {
    const { url } = await start();
    const notification = { jsonrpc: '2.0', method: 'eth_chainId' };
    expect(await exchange(url, [{ ...notification, id: 'a' }, notification, 7, { ...call('nope'), id: null }])).to.eql([
      { jsonrpc: '2.0', id: 'a', result: '0x539' },
      { jsonrpc: '2.0', id: null, error: { code: -32600, message: 'invalid request' } },
      { jsonrpc: '2.0', id: null, error: { code: -32601, message: 'the method nope does not exist/is not available' } },
    ]);
    expect(await (await post(url, [notification])).text()).to.equal('');
  });

  it('refuses what is malformed, with the code for it', async () => {
    const { url } = await start();
    const cases = [
      ['{"jsonrpc":', -32700, 'parse error'],
      ['[]', -32600, 'empty batch'],
      [{ id: 1, method: 'eth_chainId' }, -32600, 'invalid request'],
      [{ ...call('eth_chainId'), id: {} }, -32600, 'invalid request'],
      [call('constructor'), -32601, 'does not exist'],
      [{ ...call('eth_chainId'), params: {} }, -32602, 'non-array args'],
      [call('eth_chainId', 1), -32602, 'too many arguments, want at most 0'],
      [call('eth_getBalance'), -32602, 'missing value for required argument 0'],
      [call('eth_getBalance', at(1), 'newest'), -32602, 'invalid argument 1: hex string without 0x prefix'],
      [call('eth_getBlockByNumber', '0x'), -32602, 'invalid argument 0: hex string "0x"'],
      [call('eth_getBlockByNumber', '0xzz'), -32602, 'invalid hex string'],
      [call('eth_subscribe', 'newHeads'), -32601, 'notifications not supported'],
      ['['.repeat(100_000), -32600, 'nested deeper than 64 levels'],
    ] as const;
    for (const [body, code, wording] of cases) {
      const { error } = await exchange(url, body);
      expect(error.code, wording).to.equal(code);
      expect(error.message).to.include(wording);
    }
    const bracketsInText = { ...call('eth_chainId'), id: `\\"${'['.repeat(100)}\\` };
    expect(await exchange(url, `\ufeff${JSON.stringify(bracketsInText)}`)).to.include({ result: '0x539' });
  });

  it('holds a batch to its limits of size, bytes and time', async () => {
    const node = await start({ limits: { batchSize: 3, responseBytes: 100 } });
    const codes = async ({ url }, batch) =>
      (await exchange(url, batch)).map(({ error }) => error && `${error.code} ${error.message}`);
    expect(await codes(node, Array(4).fill(call('eth_chainId')))).to.eql(['-32600 batch too large']);
    expect(await codes(node, Array(3).fill(call('eth_chainId')))).to.eql([
      undefined,
      undefined,
      '-32003 response too large',
    ]);

    const hasty = await start({ limits: { requestMs: 200 } });
    hasty.rpc.register({ name: 'hang', handler: () => new Promise(() => undefined) });
    expect(await codes(hasty, [call('hang'), call('eth_chainId')])).to.eql(Array(2).fill('-32002 request timed out'));
  });

  it('registers a method with typed parameters, and overrides one only when told to', async () => {
    const node = await start();
    node.rpc.register({
      name: 'my_add',
      params: [param.quantity, z.number().default(1)],
      handler: ([amount, more]) => ({ sum: amount + BigInt(more) }),
    });
    expect(await node.ask('my_add', '0xf')).to.eql({ sum: '0x10' });
    expect((await failure(node.ask('my_add', '0xf', 'one'))).message).to.include('invalid argument 1');

    expect(() => node.rpc.register({ name: 'net_version', handler: () => '' })).to.throw('Use `override`');
    expect(() => node.rpc.override({ name: 'my_other', handler: () => '' })).to.throw('Use `register`');
    const standard = node.rpc.override({
      name: 'net_version',
      handler: (_, context) => `net ${standard([], context)}`,
    });
    expect(await node.ask('net_version')).to.equal('net 1337');
  });

  it("runs a service's layer around every call, with the request's context, and stops the service", async () => {
    let stopped = false;
    const guarded = (node) => {
      node.rpc.use((request, next) => {
        if (request.context.headers.authorization === 'Bearer ok') return next(request);
        throw new RpcError(-32603, 'unauthorized', request.context.transport);
      });
      return { name: 'guard', health: () => ({ ok: true, tokens: 1 }), stop: () => void (stopped = true) };
    };
    const node = await start({ services: [guarded] });
    expect((await exchange(node.url, [call('eth_chainId')]))[0].error).to.eql({
      code: -32603,
      message: 'unauthorized',
      data: 'http',
    });
    expect(await exchange(node.url, call('eth_chainId'), { authorization: 'Bearer ok' })).to.include({
      result: '0x539',
    });
    expect(node.health().checks.guard).to.eql({ ok: true, tokens: 1 });
    await node.stop();
    expect(stopped).to.equal(true);
  });

  it("tells a client of an AntennaError, and keeps any other error's text for the log", async () => {
    const lines = [];
    const node = await start({ logger: pino({ level: 'error' }, { write: (line) => lines.push(JSON.parse(line)) }) });
    node.rpc.register({
      name: 'known',
      handler: () => Promise.reject(new AntennaError('X', 'No.', { hint: 'Retry.' })),
    });
    node.rpc.register({ name: 'crash', handler: () => Promise.reject(new Error('at /secret/path')) });
    expect((await exchange(node.url, call('known'))).error).to.eql({ code: -32000, message: 'No. Retry.' });
    expect((await exchange(node.url, call('crash'))).error).to.eql({
      code: -32603,
      message: "internal error: see the node's log",
    });
    expect(lines.map(({ method, err }) => [method, err.message])).to.eql([['crash', 'at /secret/path']]);
  });

  it('counts calls, errors and latency by method, and made-up methods as one', async () => {
    const node = await start();
    await node.mine(alice);
    await exchange(node.url, [call('eth_getBalance', at(1)), call('eth_getBalance'), call('made_up'), call('other')]);
    expect((await (await fetch(`${node.url}/metrics`)).text()).split('\n')).to.include.members([
      'antenna_rpc_calls_total{method="eth_getBalance"} 2',
      'antenna_rpc_errors_total{method="eth_getBalance",code="-32602"} 1',
      'antenna_rpc_duration_seconds_count{method="eth_getBalance"} 2',
      'antenna_rpc_calls_total{method="unknown"} 2',
      'antenna_block_height 1',
      'antenna_transactions_total 1',
      'antenna_gas_used_total 21000',
    ]);
  });
});
