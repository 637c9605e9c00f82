import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Antenna, AntennaOptions } from '../sdk';
import type { Connection } from '../sdk/chain/connection';
import { lazy } from '../sdk/core/async';
import { type Addresses, toAddresses } from '../sdk/core/deployment';
import { invalidInput } from '../sdk/core/errors';
import { readJsonFile, readText, readTextFile, showPath } from './files';
import { printProgress } from './output';
import { rememberedDeployment } from './state/home';

/** The flags that every command takes. */
export interface GlobalFlags {
  chain?: string;
  rpc?: string;
  key?: string;
  account?: string;
  token?: string;
  deployment?: string;
  json?: boolean;
}

export const GLOBAL_FLAGS: { name: keyof GlobalFlags; value?: string; description: string }[] = [
  { name: 'chain', value: 'name', description: 'local, base, avalanche, base-sepolia, or one that you added' },
  { name: 'rpc', value: 'url', description: 'An RPC endpoint, which tells its own chain (or ANTENNA_RPC_URL)' },
  {
    name: 'key',
    value: 'hex',
    description: 'A private key (or ANTENNA_PRIVATE_KEY, which stays out of process lists)',
  },
  { name: 'account', value: 'n', description: 'Act as test account 0 to 19, on a local chain' },
  { name: 'token', value: 'token', description: 'A bearer token for the endpoint (or ANTENNA_TOKEN)' },
  { name: 'deployment', value: 'file', description: "A deployment record with the contracts' addresses" },
  { name: 'json', description: 'Print the result as JSON' },
];

/** The chain and the wallet that a face has picked. */
export interface Target {
  /** For people: `local`, `base`, `chain 10`. */
  name: string;
  /** True where the test accounts are in use. */
  isLocal?: boolean;
  options: Omit<AntennaOptions, 'addresses'>;
}

/** What a command may use of the world around it. Everything is opened when first asked for. */
export interface Session {
  flags: GlobalFlags;
  /** Where `hardhat ignition deploy` would have left its record. */
  projectDir: string;
  target(): Promise<Target>;
  client(): Promise<Antenna>;
  /** The chain without any contracts. */
  connection(): Promise<Connection>;
  /** Tells people what is going on, apart from the result. */
  progress: (text: string) => void;
  readFile(path: string): Promise<string>;
  readStdin(): Promise<string>;
  /** Aborts on Ctrl-C or SIGTERM. A command that never asks for it is simply ended by them. */
  readonly signal: AbortSignal;
}

function interruption(): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => {
    // A second Ctrl-C then ends the process at once.
    process.off('SIGINT', abort).off('SIGTERM', abort);
    controller.abort();
  };
  process.on('SIGINT', abort).on('SIGTERM', abort);
  return controller.signal;
}

async function knownDeployments(projectDir: string, chainId: number): Promise<Addresses[]> {
  const records = [await rememberedDeployment(chainId)];
  // Ignition is slow to load, and most folders have no record of its.
  if (existsSync(join(projectDir, 'ignition', 'deployments'))) {
    const { readIgnitionDeployment } = await import('../sdk/deploy/record.js');
    records.push(await readIgnitionDeployment(projectDir, chainId));
  }
  return records.filter((record) => record !== undefined);
}

export function createSession(flags: GlobalFlags, pickTarget: () => Promise<Target>, projectDir: string): Session {
  const target = lazy(pickTarget);
  let signal: AbortSignal | undefined;
  return {
    flags,
    projectDir,
    target,
    client: lazy(async () => {
      const { Antenna } = await import('../sdk/messaging/client.js');
      const addresses =
        flags.deployment === undefined
          ? (chainId: number) => knownDeployments(projectDir, chainId)
          : toAddresses(await readJsonFile(flags.deployment), `The file ${showPath(flags.deployment)}`);
      return new Antenna({ ...(await target()).options, addresses });
    }),
    connection: lazy(async () => {
      const { connect, toEndpoint } = await import('../sdk/chain/connection.js');
      return connect(toEndpoint((await target()).options));
    }),
    progress: printProgress,
    readFile: readTextFile,
    async readStdin() {
      if (process.stdin.isTTY)
        throw invalidInput('Nothing was given, and nothing is piped in.', 'Give it as an argument.');
      return readText(process.stdin, 'Standard input');
    },
    get signal() {
      return (signal ??= interruption());
    },
  };
}
