import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { devAccount } from '../../../sdk/core/dev-accounts';

/** Hardhat's, so that both nodes take the very same transactions. */
export const CHAIN_ID = 31337;

export interface Peer {
  url: string;
  /** The most memory that the process has held. Only Linux tells. */
  peakMb(): Promise<number>;
  stop(): Promise<void>;
}

async function startProcess(args: string[]): Promise<Peer> {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, CI: 'true' },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    const watch = (chunk: Buffer): void => {
      output += chunk.toString();
      const found = /(http:\/\/127\.0\.0\.1:\d+)\D/.exec(output)?.[1];
      if (!found) return;
      for (const stream of [child.stdout, child.stderr]) stream.off('data', watch).resume();
      resolve(found);
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', watch);
    exited.then(() => reject(new Error(`A node stopped before it was ready:\n${output}`)), reject);
  });
  return {
    url,
    async peakMb() {
      const status = await readFile(`/proc/${child.pid ?? 0}/status`, 'utf8').catch(() => '');
      return Number(/VmHWM:\s+(\d+)/.exec(status)?.[1]) / 1024;
    },
    async stop() {
      child.kill();
      await exited;
    },
  };
}

/** `antenna node` as users run it: on LMDB, with every block synced to disk. */
export async function startAntenna(folder: string): Promise<Peer> {
  const genesis = join(folder, 'genesis.json');
  const alloc = { [devAccount(0).address]: { balance: (10n ** 22n).toString() } };
  await writeFile(genesis, JSON.stringify({ config: { chainId: CHAIN_ID }, alloc }));
  const flags = ['--genesis', genesis, '--data-dir', join(folder, 'data'), '--rpc-port', '0'];
  return startProcess([join(__dirname, '../../../tasks/bin.js'), 'node', ...flags]);
}

/** `hardhat node` in an empty project: in memory, with a block for each transaction. */
export async function startHardhat(folder: string): Promise<Peer> {
  const config = join(folder, 'hardhat.config.js');
  await writeFile(config, 'module.exports = {};\n');
  const cli = require.resolve('hardhat/internal/cli/bootstrap.js');
  return startProcess([cli, '--config', config, 'node', '--hostname', '127.0.0.1', '--port', '0']);
}
