import { dirname, resolve } from 'node:path';
import { parseDocument } from 'yaml';
import type { Deployment } from '../../core/deployment';
import { invalidInput } from '../../core/errors';
import { closest, isRecord, printable, quote, tryJson } from '../../core/text';
import { readText } from '../read-text';
import type { NodeOptions } from '../types';
import { toAuthOptions } from './auth-settings';
import { toCrossChainOptions } from './cross-chain-options';
import { CONFIG_KEYS, type ConfigKey, type NodeConfig, PATH_KEYS, SETTINGS } from './settings';
import { camelKeys } from './values';

/** Every value is text until its setting says otherwise. The parser's own warnings would repeat the file. */
const YAML_OPTIONS = { schema: 'failsafe', logLevel: 'error' } as const;

export interface ConfigSources {
  /** A YAML file. Paths in it are relative to it. */
  file?: string | undefined;
  /** `ANTENNA_` and a key in capitals, such as `ANTENNA_RPC_PORT`. These win over the file. */
  env?: Record<string, string | undefined>;
  /** By key. These win over both. */
  flags?: Partial<Record<ConfigKey, unknown>>;
}

const MAX_FILE_MIB = 1;

function unknownKey(key: string, known: readonly string[], label: string): Error {
  const meant = closest(key.replace(/-/g, '_'), known);
  return invalidInput(
    `${label} has the unknown key ${quote(key)}.`,
    meant ? `Did you mean ${meant}?` : `The keys are ${known.join(', ')}.`,
  );
}

function inlineYaml(text: string): unknown {
  const document = parseDocument(text, YAML_OPTIONS);
  return document.errors.length > 0 ? text : document.toJS();
}

/** Never repeats the value: a URL may hold a key. */
function parseSetting(key: ConfigKey, value: unknown, label: string): unknown {
  const { schema, expected } = SETTINGS[key];
  // A flag or a variable gives a map, or a list of maps, as YAML or JSON on one line.
  const isStructured = typeof value === 'string' && /^\s*[[{].*[\]}]\s*$/s.test(value);
  const parsed = schema.safeParse(isStructured ? inlineYaml(value) : value);
  if (parsed.success) return parsed.data;
  // A misspelt key is also a missing one, and the spelling is what helps.
  const { issues } = parsed.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const map = 'element' in schema ? schema.element : schema;
  if (issue?.code === 'unrecognized_keys' && 'keyof' in map) {
    throw unknownKey(issue.keys[0] ?? '', map.keyof().options, label);
  }
  throw invalidInput(
    `${label}${issue?.path.map((part) => `.${String(part)}`).join('') ?? ''} is invalid.`,
    `Give ${expected}.`,
  );
}

async function readYaml(file: string, label: string): Promise<Record<string, unknown>> {
  // Every scalar stays text, as in flags. Otherwise YAML would read an address as a number.
  const document = parseDocument(await readText(file, label, MAX_FILE_MIB), YAML_OPTIONS);
  const [error] = document.errors;
  if (error) {
    const reason = printable(error.message.replace(/ at line \d+.*$/s, ''));
    throw invalidInput(`${label} is not valid YAML: ${reason}.`, `Check line ${error.linePos?.[0].line ?? 1}.`);
  }
  const parsed: unknown = document.toJS() || {};
  if (!isRecord(parsed))
    throw invalidInput(`${label} is not a list of settings.`, 'Write one `key: value` on each line.');
  return parsed;
}

const isUnset = (value: unknown): boolean => [undefined, null, '', '~', 'null'].includes(value as string);

async function fromFile(file: string): Promise<[ConfigKey, unknown][]> {
  const label = `The config file ${file}`;
  return Object.entries(await readYaml(file, label)).flatMap(([name, value]): [ConfigKey, unknown][] => {
    const key = CONFIG_KEYS.find((known) => known === name);
    if (!key) throw unknownKey(name, CONFIG_KEYS, label);
    // These are on even when empty: a node whose auth settings are all commented out must not start as a public one.
    if ((key === 'auth' || key === 'relay') && !value) return [[key, {}]];
    if (isUnset(value)) return [];
    const parsed = parseSetting(key, value, `In ${file}, ${key}`);
    return [[key, PATH_KEYS.includes(key) ? resolve(dirname(file), parsed as string) : parsed]];
  });
}

/** Reads a node's settings into the options of `createNode`. */
export async function loadConfig({ file, env = {}, flags = {} }: ConfigSources): Promise<NodeOptions> {
  const values = new Map(file === undefined ? [] : await fromFile(file));
  for (const key of CONFIG_KEYS) {
    const variable = `ANTENNA_${key.toUpperCase()}`;
    if (!isUnset(env[variable])) values.set(key, parseSetting(key, env[variable], variable));
    if (flags[key] !== undefined) values.set(key, parseSetting(key, flags[key], `--${key.replace(/_/g, '-')}`));
  }
  return toOptions(Object.fromEntries(values));
}

async function readDeployment(file: string): Promise<Deployment> {
  const label = `The deployment file ${file}`;
  const record = tryJson(await readText(file, label, MAX_FILE_MIB));
  if (isRecord(record) && typeof record.chainId === 'number' && typeof record.registry === 'string') {
    return record as unknown as Deployment;
  }
  throw invalidInput(`${label} is not a deployment record.`, 'Write one with `antenna deploy --json`.');
}

async function toOptions(config: NodeConfig): Promise<NodeOptions> {
  if (config.fork_block !== undefined && config.fork === undefined) {
    throw invalidInput('fork_block is set, but there is no chain to fork.', 'Give its URL with --fork.');
  }
  return {
    chainId: config.chain_id,
    dataDir: config.data_dir,
    rpcHost: config.rpc_host,
    rpcPort: config.rpc_port,
    logLevel: config.log_level ?? 'info',
    genesis: config.genesis,
    blockTimeMs: config.block_time_ms,
    emptyBlocks: config.empty_blocks,
    gasFree: config.gas_free,
    feeRecipient: config.fee_recipient,
    corsOrigins: config.cors_origins,
    allowedHosts: config.allowed_hosts,
    fork: config.fork === undefined ? undefined : { url: config.fork, block: config.fork_block },
    deployment: config.deployment === undefined ? undefined : await readDeployment(config.deployment),
    auth: toAuthOptions(config.auth),
    relay: config.relay && camelKeys(config.relay),
    limits: camelKeys(config.limits ?? {}),
    ...(await toCrossChainOptions(config)),
  };
}
