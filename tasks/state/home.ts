import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { type ChainPreset, CHAINS, findChain } from '../../sdk/chain/presets';
import { type Addresses, toAddresses } from '../../sdk/core/deployment';
import { AntennaError, hasCode } from '../../sdk/core/errors';
import { isRecord } from '../../sdk/core/text';
import { readJsonFile, showPath, writeFileAtomically } from '../files';

const FORMAT_VERSION = 1;

/** An environment variable. One that is set to nothing counts as not set. */
export function fromEnv(name: string): string | undefined {
  return process.env[name] === '' ? undefined : process.env[name];
}

/** A path in the folder that holds the CLI's state. */
export function homePath(...parts: string[]): string {
  const configFolder = fromEnv('XDG_CONFIG_HOME') ?? join(homedir(), '.config');
  return resolve(fromEnv('ANTENNA_HOME') ?? join(configFolder, 'antenna'), ...parts);
}

export function damaged(path: string, what: string): AntennaError {
  return new AntennaError('STATE_DAMAGED', `The file ${showPath(path)} ${what}.`, {
    hint: 'Put it right, or move it away to start afresh.',
  });
}

export async function readIfPresent(path: string): Promise<unknown> {
  return readJsonFile(path).catch((error: unknown) => {
    if (hasCode(error, 'FILE_NOT_FOUND')) return undefined;
    throw hasCode(error, 'INVALID_INPUT') ? damaged(path, 'is not valid JSON') : error;
  });
}

async function readState(path: string): Promise<Record<string, unknown> | undefined> {
  const state = await readIfPresent(path);
  if (state === undefined) return undefined;
  if (!isRecord(state) || typeof state.version !== 'number') throw damaged(path, 'has no format version');
  const { version, ...content } = state;
  if (version <= FORMAT_VERSION) return content;
  throw new AntennaError('STATE_TOO_NEW', `The file ${showPath(path)} has format ${version}, from a newer Antenna.`, {
    hint: 'Upgrade this one.',
  });
}

function writeState(path: string, content: object): Promise<void> {
  return writeFileAtomically(path, `${JSON.stringify({ version: FORMAT_VERSION, ...content }, null, 2)}\n`, 0o600);
}

const configSchema = z.looseObject({
  defaultChain: z.string().default('local'),
  chains: z.array(z.object({ name: z.string(), rpcUrl: z.string(), chainId: z.number() })).default([]),
});

export interface Config {
  defaultChain: string;
  /** The user's own. One with a built-in chain's name replaces that chain's endpoint. */
  chains: ChainPreset[];
}

export async function readConfig(): Promise<Config> {
  const path = homePath('config.json');
  const parsed = configSchema.safeParse((await readState(path)) ?? {});
  if (parsed.success) return parsed.data;
  throw damaged(path, `has a bad value for ${parsed.error.issues[0]?.path.join('.') ?? ''}`);
}

/** The user's own chains first, so that they can replace a built-in endpoint. */
export async function knownChains(): Promise<ChainPreset[]> {
  const { chains } = await readConfig();
  return [...chains, ...CHAINS.filter(({ name }) => !findChain(name, chains))];
}

export async function updateConfig(change: (config: Config) => Partial<Config>): Promise<void> {
  const config = await readConfig();
  await writeState(homePath('config.json'), { ...config, ...change(config) });
}

export async function rememberedDeployment(chainId: number): Promise<Addresses | undefined> {
  const path = homePath('deployments', `${chainId}.json`);
  const record = await readState(path);
  return record && toAddresses(record, `The file ${showPath(path)}`);
}

export function rememberDeployment(deployment: Addresses & { chainId: number }): Promise<void> {
  return writeState(homePath('deployments', `${deployment.chainId}.json`), deployment);
}
