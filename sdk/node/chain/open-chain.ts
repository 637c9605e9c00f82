import type { Logger } from 'pino';
import { AntennaError, invalidInput } from '../../core/errors';
import { type Hex, toHex } from '../bytes';
import type { Port } from '../execution/port';
import { type ChainConfig, FORK_KEYS, Rules, isActive } from '../execution/rules';
import { type ForkOptions, type ForkPoint, ForkedChain } from '../fork/forked-chain';
import { World } from '../state/world';
import type { Storage } from '../storage/storage';
import { StoredValue } from '../storage/stored-value';
import { Table } from '../storage/tables';
import { blockWrites } from './block-store';
import { Chain } from './chain';
import {
  DEFAULT_CHAIN_ID,
  type Genesis,
  type GenesisInput,
  parseGenesis,
  readGenesis,
  toGenesisInput,
} from './genesis';
import { genesisBlock } from './genesis-block';

/** Raise it whenever a stored key or record changes. */
export const DATA_FORMAT = 1;

export interface ChainOptions {
  /** Default: the genesis's, or 1337. */
  chainId?: number | undefined;
  /**
   * In geth's format, or the path of such a file, or a function that is asked only for a new chain. Default: the one
   * that the storage began with, or an empty one.
   */
  genesis?: GenesisInput | string | (() => Promise<GenesisInput>) | undefined;
  /** No base fee and no tip. A genesis says the same with `config.zeroBaseFee`. */
  gasFree?: boolean | undefined;
  /** Run on top of another chain's state. */
  fork?: ForkOptions | undefined;
  /** Asynchronous precompiles. */
  port?: Port | undefined;
}

/** Which chain a storage holds. */
interface Identity {
  format: number;
  genesisHash: Hex;
  config: ChainConfig;
  fork?: ForkPoint | undefined;
}

function mismatch(what: string, stored: unknown, given: unknown): AntennaError {
  const reason = `The data folder holds a chain with a different genesis: its ${what} is ${String(stored)}, not ${String(given)}.`;
  return new AntennaError('GENESIS_MISMATCH', reason, {
    hint: 'Use the settings that it was created with, or another data folder.',
  });
}

/** The chain's genesis, which followers start from. */
export function storedGenesis(storage: Storage): StoredValue<GenesisInput> {
  return new StoredValue(storage, 'genesis', Table.Meta);
}

async function givenGenesis(options: ChainOptions, isNew: boolean): Promise<Genesis | undefined> {
  const { genesis: given, chainId, gasFree } = options;
  const source = typeof given !== 'function' ? given : isNew ? await given() : undefined;
  if (source === undefined) return undefined;
  const genesis = typeof source === 'string' ? await readGenesis(source) : parseGenesis(source);
  const { config } = genesis;
  if (chainId !== undefined && chainId !== config.chainId) {
    const reason = `chain_id is ${chainId}, but the genesis has chainId ${config.chainId}.`;
    throw invalidInput(reason, 'Make them agree, or leave chain_id out.');
  }
  if (gasFree !== undefined && gasFree !== (config.zeroBaseFee ?? false)) {
    const hint = `Set "zeroBaseFee": ${gasFree} in its config, or leave gas_free out.`;
    throw invalidInput(`gas_free is ${gasFree}, but the genesis says otherwise, and is used as it is.`, hint);
  }
  return genesis;
}

function checkIdentity(stored: Identity, { chainId, gasFree, fork }: ChainOptions): void {
  if (stored.format > DATA_FORMAT) {
    const reason = `The data folder has format ${stored.format}, and this version reads up to format ${DATA_FORMAT}.`;
    throw new AntennaError('DATA_FORMAT_NEWER', reason, { hint: 'Upgrade Antenna, or use another data folder.' });
  }
  const wasGasFree = stored.config.zeroBaseFee ?? false;
  if (chainId !== undefined && chainId !== stored.config.chainId) {
    throw mismatch('chain id', stored.config.chainId, chainId);
  }
  if (gasFree !== undefined && gasFree !== wasGasFree) throw mismatch('gas_free', wasGasFree, gasFree);
  if (!stored.fork !== !fork || (fork?.block !== undefined && fork.block !== stored.fork?.height)) {
    throw mismatch('fork block', stored.fork?.height ?? 'none', fork ? (fork.block ?? 'the latest') : 'none');
  }
}

/** A fork may be added or moved only while it is still to come. */
function checkSchedule(stored: ChainConfig, { rules: { config }, head }: Chain): void {
  const point = { number: BigInt(head.number), timestamp: head.timestamp };
  for (const key of FORK_KEYS) {
    if (stored[key] !== config[key] && (isActive(stored, key, point) || isActive(config, key, point))) {
      throw mismatch(key, stored[key] ?? 'unset', config[key] ?? 'unset');
    }
  }
}

/**
 * Opens the chain in `storage`, or starts one there. It refuses to open one chain as another.
 * @param portAt Makes the settlement port, for a chain that has one.
 */
export async function openChain(
  storage: Storage,
  options: ChainOptions,
  logger: Logger,
  portAt: (address: Hex) => Promise<Port>,
): Promise<Chain> {
  const identity = new StoredValue<Identity>(storage, 'identity', Table.Meta);
  const stored = identity.get();
  const given = await givenGenesis(options, !stored);
  const { chainId, zeroBaseFee = false } = given?.config ?? {};
  if (stored) checkIdentity(stored, given ? { ...options, chainId, gasFree: zeroBaseFee } : options);

  const fork = options.fork && (await ForkedChain.connect(options.fork, stored?.fork));
  const world = new World(storage, fork);
  const { settlementPort } = (stored ?? given)?.config ?? {};
  if (given && given.config.settlementPort !== settlementPort) {
    throw mismatch('settlementPort', settlementPort ?? 'unset', given.config.settlementPort ?? 'unset');
  }
  if (settlementPort && options.port) {
    throw invalidInput('A port was given, and the genesis has the settlement port.', 'A chain has one: keep either.');
  }
  const port = settlementPort ? await portAt(settlementPort) : options.port;
  const open = (rules: Rules): Chain => new Chain({ storage, rules, world, logger, port, fork });
  if (stored && !given) return open(new Rules(stored.config));

  const genesis =
    given ?? parseGenesis({ config: { chainId: options.chainId ?? DEFAULT_CHAIN_ID, zeroBaseFee: options.gasFree } });
  const rules = new Rules(genesis.config);
  const first = genesisBlock(genesis, rules, world, fork?.point);
  const genesisHash = toHex(first.header.hash());
  const current = [
    identity.toWrite({ format: DATA_FORMAT, genesisHash, config: genesis.config, fork: fork?.point }),
    storedGenesis(storage).toWrite(toGenesisInput(genesis)),
  ];
  if (!stored) {
    await storage.write([...blockWrites(storage, fork?.point.hash ?? genesisHash, first), ...current]);
    return open(rules);
  }

  if (stored.genesisHash !== genesisHash) throw mismatch('hash', stored.genesisHash, genesisHash);
  const chain = open(rules);
  checkSchedule(stored.config, chain);
  if (JSON.stringify(stored.config) !== JSON.stringify(genesis.config)) await storage.write(current);
  return chain;
}
