import { expect } from 'chai';
import { hexlify, JsonRpcProvider, randomBytes, Wallet } from 'ethers';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createNode } from '../../sdk/node';
import { until } from '../support/assertions';
import { BIN, useTerminal } from '../support/cli';

describe('A node whose disk fills up', () => {
  const cli = useTerminal({ url: '' });

  it('stops with one clear line, and reopens with every receipt that it had shown', async () => {
    const dataDir = join(cli.home, 'data');
    const node = [process.execPath, BIN, 'node', '--data-dir', dataDir, '--rpc-port', '0', '--gas-free', '--json'];
    // A limit on file sizes fails writes as a full disk does, and needs no privileges.
    const child = spawn('sh', ['-c', 'ulimit -f 1000 && exec "$@"', 'sh', ...node]);
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (output[stream] += chunk));
    const exited = once(child, 'close');

    const provider = new JsonRpcProvider(JSON.parse(await until(() => output.stdout)).url, 1337, {
      staticNetwork: true,
      batchMaxCount: 1,
    });
    const wallet = Wallet.createRandom();
    const transfer = (nonce) =>
      wallet.signTransaction({
        chainId: 1337,
        nonce,
        to: wallet.address,
        gasLimit: 2_000_000,
        gasPrice: 0,
        data: hexlify(randomBytes(30_000)),
      });
    const shown = [];
    try {
      while (shown.length < 100) {
        const hash = await provider.send('eth_sendRawTransaction', [await transfer(shown.length)]);
        shown.push(await until(() => provider.send('eth_getTransactionReceipt', [hash])));
      }
      child.kill();
    } catch {
      provider.destroy();
    }

    expect((await exited)[0]).to.equal(1);
    expect(JSON.parse(output.stderr.trim().split('\n').at(-1)).error)
      .to.include(dataDir)
      .and.include('Free some space');
    expect(shown.length).to.be.within(3, 99);

    const reopened = await createNode({ dataDir, rpcPort: false, gasFree: true });
    const ask = (method, ...params) => reopened.request({ method, params });
    try {
      for (const receipt of shown)
        expect(await ask('eth_getTransactionReceipt', receipt.transactionHash)).to.deep.equal(receipt);
      const hash = await ask(
        'eth_sendRawTransaction',
        await transfer(Number(await ask('eth_getTransactionCount', wallet.address, 'pending'))),
      );
      expect(await until(() => ask('eth_getTransactionReceipt', hash))).to.include({ status: '0x1' });
    } finally {
      await reopened.stop();
    }
  });
});
