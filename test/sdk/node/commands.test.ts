import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Antenna } from '../../../sdk';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { sleep } from '../../../sdk/core/time';
import { cli } from './processes';
import { STORE, alice, at, call, exchange, genesis, randomBelow, sign, useNodes, wallets, word } from './support';

describe('node commands', () => {
  const { folder, defer } = useNodes();

  function project() {
    const home = folder();
    const json = JSON.stringify(genesis({ [at(1)]: STORE }), (_, value) =>
      typeof value === 'bigint' ? String(value) : value,
    );
    writeFileSync(join(home, 'genesis.json'), json);
    writeFileSync(join(home, 'node.yaml'), 'genesis: genesis.json\ndata_dir: chain\nrpc_port: 0\n');
    const antenna = cli(home);
    const serve = async (...args) => {
      const server = await antenna.serve(...args);
      defer(() => server.kill());
      return server;
    };
    return { antenna, serve, startNode: (...flags) => serve('node', '--config', 'node.yaml', ...flags) };
  }
  const ask = async (url, method, ...params) => (await exchange(url, call(method, ...params))).result;

  it('stops cleanly on SIGTERM, keeps what waits, and moves its chain through a file', async () => {
    const { antenna, startNode } = project();
    const first = await startNode('--limits', '{batch_size: 1}');
    expect(await ask(first.url, 'eth_getBalance', devAccount(0).address)).to.equal('0x0');
    expect((await exchange(first.url, [call('eth_chainId'), call('eth_chainId')]))[0].error.data.limit).to.equal(1);
    const mined = await ask(first.url, 'eth_sendRawTransaction', sign(alice, {}));
    const { blockHash } = await ask(first.url, 'eth_getTransactionReceipt', mined);
    const queued = await ask(first.url, 'eth_sendRawTransaction', sign(alice, { nonce: 5 }));
    expect((await antenna('node', 'export', 'chain.gz', '--config', 'node.yaml')).stderr).to.include('in use');
    expect(await first.kill('SIGTERM')).to.equal(0);

    const summary = { blocks: 1, head: 1, headHash: blockHash };
    expect(await antenna.json('node', 'export', 'chain.gz', '--config', 'node.yaml')).to.deep.equal(summary);
    expect(await antenna.json('node', 'import', 'chain.gz', '--genesis', 'genesis.json')).to.deep.equal(summary);
    expect(await ask((await startNode()).url, 'getTransactionStatus', queued)).to.equal('Pending');
  });

  it('refuses to export a folder that holds no chain', async () => {
    const { code, stderr } = await project().antenna('node', 'export', 'chain.rlp', '--data-dir', 'typo');
    expect([code, stderr]).to.deep.equal([
      2,
      "Error: The folder typo holds no chain. Give the node's --data-dir or --config.\n",
    ]);
  });

  it('has every receipt that it showed, after each of 20 kills under load', async () => {
    const { startNode } = project();
    const random = randomBelow(4);
    const shown = new Map();

    async function keepSending(url, wallet, onReceipt) {
      for (let nonce = Number(await ask(url, 'eth_getTransactionCount', wallet.address)); ; nonce++) {
        const hash = await ask(url, 'eth_sendRawTransaction', sign(wallet, { nonce, to: at(1), data: word(nonce) }));
        let receipt;
        while (!(receipt = await ask(url, 'eth_getTransactionReceipt', hash)));
        shown.set(hash, receipt);
        onReceipt();
      }
    }

    for (let kills = 0; ; kills++) {
      const { url, kill } = await startNode();
      const hashes = [...shown.keys()];
      const replies = await exchange(url, [
        call('eth_chainId'),
        ...hashes.map((hash) => call('eth_getTransactionReceipt', hash)),
      ]);
      expect(replies.slice(1).map(({ result }) => result)).to.deep.equal([...shown.values()]);
      if (kills === 20) break;

      let senders;
      await new Promise((resolve) => (senders = Promise.allSettled(wallets.map((w) => keepSending(url, w, resolve)))));
      await sleep(random(80));
      await kill();
      await senders;
    }
    expect(shown.size).to.be.at.least(20);
  });

  it('keeps every message of `antenna dev` across a kill, on other ports', async () => {
    const { serve } = project();
    const start = () => serve('dev', '--port', '0', '--settlement-port', '0');
    const first = await start();
    expect((await fetch(`${first.url}/health`)).status).to.equal(200);
    const writer = new Antenna({ rpcUrl: first.url, privateKey: devAccount(1).privateKey });
    await writer.createApplication('Chat', '', '', false);
    await writer.createTopic(1, 'general', '', 0);
    await writer.sendMessage(1, 'still here');
    await first.kill();

    const second = await start();
    expect(second.deployment).to.deep.equal(first.deployment);
    const messages = await new Antenna({ rpcUrl: second.url }).readMessages(1);
    expect(messages.map(({ content }) => content.text)).to.deep.equal(['still here']);
    expect(await second.kill('SIGINT')).to.equal(0);
  });
});
