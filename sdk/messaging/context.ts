import { bind, type Factory } from '../chain/bindings';
import type { Budget } from '../chain/budget';
import type { Connection } from '../chain/connection';
import { findChain, wrongChain } from '../chain/presets';
import { RevertError } from '../chain/reverts';
import { RpcError } from '../chain/rpc-error';
import type { SettlementOption } from '../chain/settlement';
import { newTokenState, type TokenConnection } from '../chain/tokens';
import { createLock, lazy, type Lock } from '../core/async';
import { type Addresses, toAddresses } from '../core/deployment';
import { AntennaError, hasCode } from '../core/errors';
import type { Keypair } from '../crypto/ecdh';
import {
  type AntennaRegistry,
  AntennaRegistry__factory,
  type IdentityRegistry,
  IdentityRegistry__factory,
  type MessageEscrow,
  MessageEscrow__factory,
  type SchemaRegistry,
  SchemaRegistry__factory,
  type TopicKeyManager,
  TopicKeyManager__factory,
} from '../typechain';
import { findIdentityHome, type IdentityHome } from './identity-home';
import type { Keyring } from './keyring';
import type { TopicFacts } from './topic-facts';

/** What a client keeps in memory. All of it but `givenKeys` can be had again from the chain and the wallet. */
export interface Memory {
  /** The wallet's encryption keypair, under the one key `null`. */
  identity: Map<null, Promise<Keypair>>;
  topics: Map<number, Promise<TopicFacts>>;
  publicKeys: Map<number, Uint8Array>;
  keyrings: Map<number, Promise<Keyring>>;
  /** Keys from `setTopicKey`. */
  givenKeys: Map<number, Uint8Array>;
  /** Concurrent sends to a topic with no key must not each make one. */
  firstKeyLock: Lock;
  /** Set once a chain shows that `block.number` is not the number its logs are filed under, as on Arbitrum. */
  linksMislead: boolean;
}

export function newMemory(): Memory {
  return {
    identity: new Map(),
    topics: new Map(),
    publicKeys: new Map(),
    keyrings: new Map(),
    givenKeys: new Map(),
    firstKeyLock: createLock(),
    linksMislead: false,
  };
}

/** The first argument of every operation: a connection, and the contracts on it. */
export interface Context extends TokenConnection {
  addresses: Addresses;
  /** True on Antenna's contracts. The original's lack our additions, so operations fall back to its calls. */
  extended: boolean;
  memory: Memory;
  readonly registry: AntennaRegistry;
  readonly keyManager: TopicKeyManager;
  readonly schemaRegistry: SchemaRegistry;
  readonly escrow: MessageEscrow;
  readonly identityRegistry: IdentityRegistry;
  identityHome(): Promise<IdentityHome>;
}

/** Gives the deployment records that may apply to a chain, best first. One whose registry is gone is passed over. */
export type FindAddresses = (chainId: number) => Promise<Addresses[]>;

function noContracts(reason: string): AntennaError {
  return new AntennaError('NO_DEPLOYMENT', reason, {
    hint: 'Run `antenna deploy`, or give a deployment record (--deployment FILE, or `addresses` in the SDK).',
  });
}

/** The record that an Antenna node serves about itself. */
async function askNodeForAddresses({ rpc }: Connection): Promise<Addresses | undefined> {
  const record = await rpc('antenna_deployment').catch((error: unknown) => {
    if (error instanceof RpcError && !error.retryable) return null;
    throw error;
  });
  return record ? toAddresses(record, "The endpoint's deployment record") : undefined;
}

/** A local chain that was restarted keeps its id and loses its contracts. A private node hides all but its own. */
async function standingOf({ rpc }: Connection, { registry }: Addresses): Promise<'deployed' | 'gone' | 'hidden'> {
  try {
    return (await rpc('eth_getCode', registry, 'latest')) === '0x' ? 'gone' : 'deployed';
  } catch (error) {
    if (hasCode(error, 'UNAUTHORIZED')) return 'hidden';
    throw error;
  }
}

async function findAddresses(chain: Connection, records: Addresses[]): Promise<Addresses> {
  let isHidden = false;
  for (const record of records) {
    const standing = await standingOf(chain, record);
    if (standing === 'deployed') return record;
    isHidden ||= standing === 'hidden';
  }
  const addresses = findChain(chain.chainId)?.addresses ?? (await askNodeForAddresses(chain));
  if (addresses) return addresses;
  if (!isHidden) throw noContracts(`No Antenna contracts are known on chain ${chain.chainId}.`);
  throw new AntennaError('NO_DEPLOYMENT', 'This private node lets users reach no contracts yet.', {
    hint: 'Its operator must put the deployment record in its config, as `deployment`.',
  });
}

async function resolveAddresses(chain: Connection, given: Addresses | FindAddresses | undefined): Promise<Addresses> {
  const addresses =
    typeof given === 'object' ? given : await findAddresses(chain, (await given?.(chain.chainId)) ?? []);
  const { chainId = chain.chainId } = addresses;
  if (chainId !== chain.chainId) throw wrongChain("the deployment record's", chainId, chain.chainId);
  return { chainId, ...addresses };
}

async function isExtended(registry: AntennaRegistry, chainId: number): Promise<boolean> {
  try {
    return (await registry.protocolVersion()) >= 1n;
  } catch (error) {
    if (error instanceof RevertError) return false;
    if (!hasCode(error, 'NO_CONTRACT')) throw error;
    throw noContracts(`Chain ${chainId} has no registry at ${registry.target as string}.`);
  }
}

export async function createContext(
  chain: Connection,
  given: Addresses | FindAddresses | undefined,
  memory: Memory,
  { budget, settlement }: { budget?: Budget; settlement?: SettlementOption } = {},
): Promise<Context> {
  const addresses = await resolveAddresses(chain, given);

  // Parsing an ABI takes milliseconds, so a contract is bound when it is first used.
  function bound<Contract>(
    name: Exclude<keyof Addresses, 'chainId' | 'settlement'>,
    factory: Factory<Contract>,
  ): () => Contract {
    let contract: Contract | undefined;
    return () => {
      const address = addresses[name];
      if (address === undefined) throw noContracts(`The deployment record has no ${name} address.`);
      return (contract ??= bind(factory, address, chain.runner));
    };
  }
  const registry = bound('registry', AntennaRegistry__factory)();
  const keyManager = bound('keyManager', TopicKeyManager__factory);
  const schemaRegistry = bound('schemaRegistry', SchemaRegistry__factory);
  const escrow = bound('escrow', MessageEscrow__factory);
  const identityRegistry = bound('identityRegistry', IdentityRegistry__factory);

  const ctx: Context = {
    ...chain,
    tokens: newTokenState(budget),
    addresses,
    extended: await isExtended(registry, chain.chainId),
    memory,
    registry,
    get keyManager() {
      return keyManager();
    },
    get schemaRegistry() {
      return schemaRegistry();
    },
    get escrow() {
      return escrow();
    },
    get identityRegistry() {
      return identityRegistry();
    },
    identityHome: lazy(() => findIdentityHome(ctx, settlement)),
  };
  return ctx;
}

export function requireExtended({ extended }: Context, what: string): void {
  if (extended) return;
  throw new AntennaError('UNSUPPORTED', `These are Clawntenna's contracts, which cannot ${what}.`, {
    hint: "Deploy Antenna's with `antenna deploy`.",
  });
}
