import { once } from 'node:events';
import { request } from 'node:http';
import { expect } from 'chai';
import { WebSocket } from 'ws';
import { STORE, alice, at, call, exchange, failure, genesis, post, refusal, until, useNodes, word } from './support';

describe('node server', () => {
  const { start, defer, folder } = useNodes();

  async function connect({ url }, options = {}) {
    const socket = new WebSocket(url.replace('http', 'ws'), options);
    await once(socket, 'open');
    defer(() => socket.terminate());
    const received = [];
    socket.on('message', (data) => received.push(JSON.parse(String(data))));
    let lastId = 0;
    const ask = async (method, ...params) => {
      const id = ++lastId;
      socket.send(JSON.stringify({ ...call(method, ...params), id }));
      await until(() => received.some((message) => message.id === id));
      const { result, error } = received.find((message) => message.id === id);
      return result ?? error;
    };
    const pushed = (id) =>
      received.filter(({ params }) => params?.subscription === id).map(({ params }) => params.result);
    return { socket, received, ask, pushed };
  }

  /** `fetch` sets Host and the length itself. */
  async function statusOf(url, headers, chunks = [JSON.stringify(call('eth_chainId'))]) {
    const sent = request(url, {
      method: 'POST',
      agent: false,
      headers: { 'content-type': 'application/json', ...headers },
    });
    for (const chunk of chunks) sent.write(chunk);
    const [response] = await once(sent.end(), 'response');
    return response.resume().statusCode;
  }

  it('serves JSON-RPC at / and /rpc on loopback, beside /health', async () => {
    const { url } = await start();
    expect(url).to.match(/^http:\/\/127\.0\.0\.1:\d+$/);
    for (const path of ['', '/rpc', '/rpc?x=1'])
      expect(await exchange(url + path, call('eth_chainId'))).to.include({ result: '0x539' });
    expect(await (await fetch(`${url}/health`)).json()).to.include({ status: 'ok', chainId: 1337, blockNumber: 0 });
    expect((await post(`${url}/other`, call('eth_chainId'))).status).to.equal(404);
    expect((await fetch(url, { method: 'PUT' })).status).to.equal(405);
    expect(await statusOf(url, { 'content-type': 'text/plain' })).to.equal(415);
  });

  it('refuses a body over the limit, with or without a stated length', async () => {
    const { url } = await start({ limits: { bodyBytes: 1000 } });
    const response = await post(url, ' '.repeat(1001));
    expect([response.status, await response.text()]).to.eql([
      413,
      'content length too large: the limit is 1000 bytes\n',
    ]);
    expect(await statusOf(url, {}, [' '.repeat(600), ' '.repeat(600)])).to.equal(413);
    expect(await exchange(url, JSON.stringify(call('eth_chainId')).padEnd(1000))).to.include({ result: '0x539' });
  });

  it('admits only localhost, addresses and the listed names as Host', async () => {
    const node = await start({ allowedHosts: ['Node.Test'] });
    const hosts = {
      'localhost:1': 200,
      '[::1]:1': 200,
      'node.test:1': 200,
      'other.test': 403,
      'localhost.other.test': 403,
    };
    for (const [host, status] of Object.entries(hosts))
      expect(await statusOf(node.url, { host }), host).to.equal(status);
    expect(await refusal(connect(node, { headers: { host: 'other.test' } }))).to.include('403');
  });

  it('admits pages of the listed origins, with Authorization, and loopback ones in dev mode alone', async () => {
    const [node, dev] = [await start({ corsOrigins: ['https://app.test'] }), await start({ dev: true })];
    const origins = {
      'https://app.test': [200, 403],
      'http://localhost:5173': [403, 200],
      'http://127.0.0.1.other.test': [403, 403],
      null: [403, 403],
    };
    for (const [origin, expected] of Object.entries(origins)) {
      expect([await statusOf(node.url, { origin }), await statusOf(dev.url, { origin })], origin).to.eql(expected);
    }
    expect(await refusal(connect(node, { origin: 'https://other.test' }))).to.include('403');

    const { status, headers } = await fetch(node.url, { method: 'OPTIONS', headers: { origin: 'https://app.test' } });
    expect([status, headers.get('access-control-allow-origin')]).to.eql([204, 'https://app.test']);
    expect(headers.get('access-control-allow-headers')).to.include('Authorization');
  });

  it('runs middleware for requests and for sockets alike, and survives one that throws', async () => {
    const gate = (incoming, response, next) => {
      if (incoming.headers['x-key'] === 'boom') throw new Error('boom');
      return incoming.headers['x-key'] === 'open' ? next() : response.writeHead(401).end();
    };
    const node = await start({ middleware: [gate] });
    for (const [key, status] of Object.entries({ wrong: 401, boom: 500, open: 200 })) {
      expect(await statusOf(node.url, { 'x-key': key })).to.equal(status);
    }
    expect(await refusal(connect(node))).to.include('401');
    expect(await (await connect(node, { headers: { 'x-key': 'open' } })).ask('eth_chainId')).to.equal('0x539');
  });

  it('pushes heads, matching logs and pending transactions until told to stop', async () => {
    const node = await start({ genesis: genesis({ [at(1)]: STORE }) });
    const { ask, pushed } = await connect(node);
    const heads = await ask('eth_subscribe', 'newHeads');
    const logs = await ask('eth_subscribe', 'logs', { address: at(1), topics: [null, word(2)] });
    const pending = await ask('eth_subscribe', 'newPendingTransactions');
    const receipts = [
      await node.mine(alice, { to: at(1), data: word(1) }),
      await node.mine(alice, { to: at(1), data: word(2) }),
    ];

    expect(await ask('eth_unsubscribe', heads)).to.equal(true);
    receipts.push(await node.mine(alice));
    expect(await ask('eth_unsubscribe', heads)).to.include({ message: 'subscription not found' });
    expect(pushed(heads).map(({ hash }) => hash)).to.eql(receipts.slice(0, 2).map(({ blockHash }) => blockHash));
    expect(pushed(logs)).to.eql(receipts[1].logs);
    expect(pushed(pending)).to.eql(receipts.map(({ transactionHash }) => transactionHash));
  });

  it('tells a subscription its id before its first event, even inside a batch', async () => {
    const node = await start({ dev: true });
    const { socket, received } = await connect(node);
    socket.send(JSON.stringify([call('eth_subscribe', 'newHeads'), call('evm_mine')]));
    await until(() => received.length === 2);
    expect(received[1].params.subscription).to.equal(received[0][0].result);
  });

  it('bounds sockets, their subscriptions and their messages', async () => {
    const node = await start({ limits: { sockets: 1, subscriptionsPerSocket: 1, bodyBytes: 1000 } });
    const { socket, ask } = await connect(node);
    expect(await refusal(connect(node))).to.include('503');
    await ask('eth_subscribe', 'newHeads');
    expect(await ask('eth_subscribe', 'newHeads')).to.include({ code: -32005 });
    socket.send(' '.repeat(1001));
    expect((await once(socket, 'close'))[0]).to.equal(1009);
  });

  it('names a port that is taken, and releases its data folder', async () => {
    const [{ url }, dataDir] = [await start(), folder()];
    const { port } = new URL(url);
    const error = await failure(start({ dataDir, rpcPort: Number(port) }));
    expect(error.code).to.equal('PORT_IN_USE');
    expect(error.message).to.include(`Port ${port}`);
    expect((await start({ dataDir })).health().status).to.equal('ok');
  });

  it('answers the request in hand when it stops, and says goodbye on sockets', async () => {
    const node = await start();
    const { socket } = await connect(node);
    let stopping;
    node.rpc.register({
      name: 'last',
      handler: () => ((stopping = node.stop()), once(socket, 'close').then(([code]) => code)),
    });
    expect(await exchange(node.url, call('last'))).to.include({ result: 1001 });
    await stopping;
    expect(await refusal(node.ask('eth_chainId'))).to.equal('the node has stopped');
  });
});
