import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { devAccount } from '../../sdk/core/dev-accounts';
import { type Server, startServer } from './programs';

/** Hardhat's and anvil's, so that every node takes the very same transactions. */
export const CHAIN_ID = 31337;

/** Lends a folder on a real disk. The system's temporary folder is often in memory, where syncing costs nothing. */
export async function inFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  await mkdir('cache', { recursive: true });
  const folder = await mkdtemp(join(process.cwd(), 'cache', 'bench-'));
  return use(folder).finally(() => rm(folder, { recursive: true }));
}

/** A line of the process's memory status, in MB. Only Linux tells. */
export async function memoryMb({ pid }: Server, kind: 'VmHWM' | 'RssAnon'): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  return Number(new RegExp(`${kind}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
}

/** `antenna node` as users run it: on LMDB, with every block synced to disk. Only test account 0 is funded. */
export async function startAntenna(folder: string): Promise<Server> {
  const genesis = join(folder, 'genesis.json');
  const alloc = { [devAccount(0).address]: { balance: (10n ** 26n).toString() } };
  await writeFile(genesis, JSON.stringify({ config: { chainId: CHAIN_ID }, alloc }));
  const flags = ['--genesis', genesis, '--data-dir', join(folder, 'data'), '--rpc-port', '0'];
  return startServer(process.execPath, [join(__dirname, '../../tasks/bin.js'), 'node', ...flags]);
}

/** `hardhat node` in an empty project: in memory, with a block for each transaction. */
export async function startHardhat(folder: string): Promise<Server> {
  const config = join(folder, 'hardhat.config.js');
  await writeFile(config, 'module.exports = {};\n');
  const args = [
    require.resolve('hardhat/internal/cli/bootstrap.js'),
    '--config',
    config,
    'node',
    '--hostname',
    '127.0.0.1',
    '--port',
    '0',
  ];
  return startServer(process.execPath, args, { env: { ...process.env, CI: 'true' } });
}
