import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect } from 'chai';
import { Pool } from 'pg';
import { sleep } from '../../../../sdk/core/time';
import { Database } from '../../../../sdk/node/sync/database';
import { caller, login } from '../auth/support';
import { cli } from '../processes';
import { alice, at, bob, call, exchange, failure, genesis, refusal, sign, until, useNodes, wallets } from '../support';
import { bridgedGenesis, RELAYER_COINS, sealBlocks, sequencer, startOuterChain } from './support';

const TAKEOVER_MS = 10_000;

describe('nodes that share PostgreSQL', () => {
  const { start, defer, folder } = useNodes();
  let postgresUrl: string, sql: Pool;

  beforeEach(async () => {
    const [url, schema] = [new URL(process.env.POSTGRES_URL), `antenna_test_${randomBytes(6).toString('hex')}`];
    url.searchParams.set('options', `-c search_path=${schema}`);
    postgresUrl = url.href;
    sql = new Pool({ connectionString: postgresUrl });
    await sql.query(`CREATE SCHEMA ${schema}`);
    defer(() => sql.query(`DROP SCHEMA ${schema} CASCADE`).finally(() => sql.end()));
  });

  const logged = async () =>
    (await sql.query('SELECT hash FROM antenna_blocks ORDER BY number')).rows.map(({ hash }) => hash);
  const leads = (node) => until(() => node.role === 'sequencer');
  const joined = async (options = {}) => {
    const node = await start({ postgresUrl, ...options });
    await until(() => node.health().status === 'ok');
    return node;
  };
  const mined = async (node, sending) => {
    const hash = await sending;
    await until(() => node.ask('eth_getTransactionReceipt', hash));
    return node.ask('eth_getTransactionReceipt', hash);
  };

  for (const signal of ['SIGKILL', 'SIGSTOP'] as const) {
    it(`replaces a leader that gets ${signal} under load, with no shown receipt lost and no fork`, async () => {
      const home = folder();
      const json = JSON.stringify(genesis(), (_, value) => (typeof value === 'bigint' ? String(value) : value));
      writeFileSync(join(home, 'genesis.json'), json);
      const antenna = cli(home, { ANTENNA_POSTGRES_URL: postgresUrl, ANTENNA_GENESIS: 'genesis.json' });
      const nodes = await Promise.all(
        ['a', 'b', 'c'].map((name) => antenna.serve('node', '--data-dir', name, '--rpc-port', '0')),
      );
      for (const node of nodes) defer(node.kill);
      const ask = async ({ url }, method, ...params) => (await exchange(url, call(method, ...params))).result;
      const roleOf = async ({ url }) => (await (await fetch(`${url}/health`)).json()).checks.cluster.role;
      await until(async () => (await Promise.all(nodes.map(roleOf))).includes('sequencer'));
      const leader = nodes[(await Promise.all(nodes.map(roleOf))).indexOf('sequencer')];
      const standbys = nodes.filter((node) => node !== leader);

      const shown = new Map();
      let isLoaded = true;
      async function keepSending(node, wallet) {
        for (let nonce = 0; isLoaded; nonce++) {
          const hash = await ask(node, 'eth_sendRawTransaction', sign(wallet, { nonce }));
          let receipt;
          while (isLoaded && !(receipt = await ask(node, 'eth_getTransactionReceipt', hash))) await sleep(5);
          if (receipt) shown.set(hash, { receipt, node });
        }
      }
      const senders = Promise.allSettled(
        [leader, leader, ...standbys].map((node, index) => keepSending(node, wallets[index])),
      );
      const shownBy = (node) => [...shown.values()].filter((entry) => entry.node === node).length;
      await until(() => nodes.every((node) => shownBy(node) >= 5));

      leader.child.kill(signal);
      const [stoppedAt, before] = [Date.now(), standbys.map(shownBy)];
      await until(() => standbys.every((node, index) => shownBy(node) >= before[index] + 3));
      const tookMs = Date.now() - stoppedAt;
      console.log(`      Receipts came again after ${tookMs} ms.`);
      expect(tookMs).to.be.below(TAKEOVER_MS);

      const survivors = signal === 'SIGSTOP' ? nodes : standbys;
      if (signal === 'SIGSTOP') {
        const thawedAt = shownBy(leader);
        leader.child.kill('SIGCONT');
        await until(() => shownBy(leader) >= thawedAt + 6);
        expect(await roleOf(leader)).to.equal('standby');
      }
      isLoaded = false;
      await senders;
      const hashes = await logged();
      for (const node of survivors) {
        await until(async () => Number(await ask(node, 'eth_blockNumber')) >= hashes.length);
        expect((await ask(node, 'eth_getBlockByNumber', `0x${hashes.length.toString(16)}`)).hash).to.equal(
          hashes.at(-1),
        );
        for (const [hash, { receipt }] of shown)
          expect(await ask(node, 'eth_getTransactionReceipt', hash)).to.deep.equal(receipt);
      }
    });
  }

  it('refuses a second block at a height, and any block from a node without the lease', async () => {
    const [holder, other] = [new Database(postgresUrl), new Database(postgresUrl)];
    defer(() => Promise.all([holder.close(), other.close()]));
    await Promise.all([holder.prepare(), other.prepare()]);
    const block = (number, hash) => ({ number, hash, encoded: Uint8Array.of(1) });

    expect([await holder.holdLease(60_000), await other.holdLease(60_000)]).to.deep.equal([true, false]);
    await holder.append(block(1, '0xaa'));
    expect((await failure(holder.append(block(1, '0xbb')))).code).to.equal('NOT_LEADER');
    expect((await failure(other.append(block(2, '0xcc')))).code).to.equal('NOT_LEADER');
    expect(await logged()).to.deep.equal(['0xaa']);
  });

  it('shows no receipt while the database is away, and loses nothing', async () => {
    const [direct, sockets] = [new URL(postgresUrl), new Set<{ destroy() }>()];
    let isCut = false;
    const gate = createServer((client) => {
      if (isCut) return client.destroy();
      const server = connect(Number(direct.port || 5432), direct.hostname);
      for (const socket of [client, server]) sockets.add(socket.on('error', () => undefined));
      return client.pipe(server).pipe(client);
    }).listen(0, '127.0.0.1');
    await once(gate, 'listening');
    defer(() => gate.close());
    const gated = Object.assign(new URL(postgresUrl), { host: `127.0.0.1:${(gate.address() as AddressInfo).port}` });
    const node = await joined({ postgresUrl: gated.href });
    await leads(node);

    isCut = true;
    for (const socket of sockets) socket.destroy();
    const hash = await node.pool.add(Buffer.from(sign(alice, {}).slice(2), 'hex'));
    await until(() => node.health().status === 'unhealthy');
    expect(await node.ask('eth_getTransactionReceipt', hash)).to.equal(null);

    isCut = false;
    expect(await logged()).to.deep.equal([]);
    const { blockHash } = await mined(node, hash);
    expect(await logged()).to.deep.equal([blockHash]);
  });

  it('puts the history of a node that ran alone into the log, from which an empty node rebuilds it', async () => {
    const dataDir = folder();
    const alone = await start({ dataDir });
    const { transactionHash } = await alone.mine(alice);
    await alone.stop();

    await leads(await joined({ dataDir }));
    const standby = await joined();
    expect((await mined(standby, transactionHash)).status).to.equal('0x1');
    expect((await mined(standby, standby.send(bob))).blockNumber).to.equal('0x2');
    expect(await refusal(standby.ask('eth_sendRawTransaction', sign(bob, {})))).to.match(/^nonce too low/);
  });

  it('refuses a node with another genesis or history, and keeps a password out of errors', async () => {
    const leader = await joined();
    await mined(leader, leader.send(alice));
    const dataDir = folder();
    const stray = await start({ dataDir });
    await stray.mine(bob).finally(() => stray.stop());

    expect(await refusal(start({ postgresUrl, dataDir }))).to.include('another block 1');
    expect(await refusal(start({ postgresUrl, genesis: genesis({ [at(1)]: '0x00' }) }))).to.include('another genesis');
    const wrong = Object.assign(new URL(postgresUrl), { username: 'nobody', password: 'hunter2' });
    expect(await refusal(start({ postgresUrl: wrong.href })))
      .to.include('PostgreSQL')
      .and.not.to.include('hunter2');
  });

  it('honours on every node a sign-in on one, and its nonce only once', async () => {
    const auth = { domains: ['127.0.0.1'] };
    const [first, second] = await Promise.all([joined({ auth }), joined({ auth })]);
    const signed = await login(first.url, alice);
    const token = await caller(second.url).ask('siwe_signIn', ...signed);

    expect(await caller(first.url, token.token ?? token).ask('eth_getTransactionCount', alice.address)).to.equal('0x0');
    expect((await caller(first.url).reply('siwe_signIn', ...signed)).error.message).to.include('nonce');
  });

  it('hands anchoring and the bridge to the next leader, which repeats nothing', async () => {
    const outer = await startOuterChain();
    defer(outer.stop);
    await outer.mined(outer.gateway.back({ value: RELAYER_COINS }));
    const settlement = { ...outer.link, gateway: outer.gateway.target, anchorMaxWaitSeconds: 0 };
    const options = { genesis: bridgedGenesis, sequencerKey: sequencer.privateKey, settlement };
    const first = await joined(options);
    await leads(first);
    const second = await joined(options);

    for (const [index, node] of [first, second].entries()) {
      // The deposit goes through the standby, which must have the block that opened the bridge.
      await until(() => node.health().checks.bridge.open && second.chain.head.number === node.chain.head.number);
      await outer.client(second, alice).deposit(5n, { to: at(1) });
      await sealBlocks(node, 1);
      await until(() => second.anchoring.status().lag === 0 && second.chain.head.number === node.chain.head.number);
      if (index === 0) await first.stop();
    }
    expect(await second.ask('eth_getBalance', at(1))).to.equal('0xa');
    expect(await outer.provider.getTransactionCount(sequencer)).to.equal((await outer.anchored()).length);
  });
});
