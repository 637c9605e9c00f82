import { type BaseContract, ZeroHash } from 'ethers';
import { bind } from '../chain/bindings';
import { connect, type Connection, type ConnectOptions, toEndpoint } from '../chain/connection';
import { isRpcProvider, providerTransport, withRetries } from '../chain/transport';
import { type Mined, write } from '../chain/writes';
import { AntennaError, invalidInput } from '../core/errors';
import { toAddress } from '../core/inputs';
import { chunks } from '../core/lists';
import { isRecord } from '../core/text';
import { Anchor__factory } from '../typechain';
import {
  type AnchorOptions,
  type AnchorRecord,
  type AnchorReport,
  type AnchorSource,
  anchorsOf,
  verifyAnchors,
  vouchesFor,
} from './anchor-logs';
import type { EventChain } from './event-chain';
import { toHash } from './fields';

export interface HexEntry {
  key: `0x${string}`;
  value: `0x${string}`;
}

/** An ethers `Contract`, a `ViemContract`, or an adapter of your own. */
export interface AnchorContract<Sent> {
  anchor(anchors: HexEntry[], overrides?: { nonce: number }): Promise<Sent>;
  maxAnchors(): Promise<number | bigint>;
  /** For reading anchors back. An ethers contract needs none. */
  readonly source?: AnchorSource;
}

interface Entry {
  key: Uint8Array;
  value: Uint8Array;
}

/** The original's deployed contract has this limit, and no getter for it. */
const USUAL_MAX_ANCHORS = 100;

function toEntries(input: readonly (Entry | Uint8Array)[] | Uint8Array, value?: Uint8Array): HexEntry[] {
  const items = input instanceof Uint8Array ? [value ? { key: input, value } : input] : input;
  if (items.length === 0) throw invalidInput('There is nothing to anchor.', 'Give at least one entry.');
  return items.map((item) => {
    const entry = item instanceof Uint8Array ? { key: item, value: ZeroHash } : item;
    return { key: toHash(entry.key, "anchor's key").hex, value: toHash(entry.value, "anchor's value").hex };
  });
}

/** The Anchor contract on one of the SDK's own connections. */
export function anchorContractOn(chain: Connection, address: string): AnchorContract<Mined> {
  const contract = bind(Anchor__factory, address, chain.runner);
  return {
    anchor: (anchors) => write(chain, contract.anchor.populateTransaction(anchors)),
    maxAnchors: () => contract.maxAnchors(),
    source: { address, transport: chain.transport },
  };
}

/** Puts hashes on a chain, and reads them back. */
export class AnchorClient<Sent = unknown> {
  static readonly ABI = Anchor__factory.abi;
  private readonly contract: AnchorContract<Sent>;

  /** @param options The defaults of every search. */
  constructor(
    contract: AnchorContract<Sent> | BaseContract,
    private readonly options: AnchorOptions = {},
  ) {
    // ethers adds a contract's methods as it runs, so its type does not have them.
    this.contract = contract as AnchorContract<Sent>;
  }

  /** The anchor in a deployment record. Antenna runs none on a public chain, so a chain id is not enough. */
  static contractAddress(deployment: { anchor?: string } | number): `0x${string}` {
    if (isRecord(deployment) && deployment.anchor)
      return toAddress(deployment.anchor, 'anchor address') as `0x${string}`;
    throw new AntennaError('NO_DEPLOYMENT', 'No Anchor contract is known on that chain.', {
      hint: 'Run `antenna deploy --json`, and give the deployment record that it prints.',
    });
  }

  /** A client with a connection of its own, as `Antenna` makes one. An Antenna node needs no `addresses`. */
  static async connect(
    options: ConnectOptions & AnchorOptions & { addresses?: { anchor?: string } },
  ): Promise<AnchorClient<Mined>> {
    const chain = await connect(toEndpoint(options));
    const record = options.addresses ?? (await chain.rpc('antenna_deployment').catch(() => undefined));
    return new AnchorClient(anchorContractOn(chain, AnchorClient.contractAddress(record ?? {})), options);
  }

  /**
   * Anchors entries, or hashes by themselves, in as many transactions as it takes, and waits until they are mined.
   * @returns What the contract gave for the last transaction.
   */
  anchor(input: readonly Entry[] | readonly Uint8Array[] | Uint8Array): Promise<Sent>;
  anchor(key: Uint8Array, value: Uint8Array): Promise<Sent>;
  async anchor(input: readonly (Entry | Uint8Array)[] | Uint8Array, value?: Uint8Array): Promise<Sent> {
    const entries = toEntries(input, value);
    const limit = entries.length > 1 ? await this.getMaxAnchors().catch(() => 0) : 0;
    let sent: (Sent & { nonce?: unknown; wait?: () => Promise<unknown> }) | undefined;
    for (const batch of chunks(entries, limit >= 1 ? limit : USUAL_MAX_ANCHORS)) {
      // ethers remembers a nonce for longer than a quick chain takes to use it.
      const overrides: [{ nonce: number }] | [] = typeof sent?.nonce === 'number' ? [{ nonce: sent.nonce + 1 }] : [];
      sent = (await this.contract.anchor(batch, ...overrides)) as typeof sent;
      await sent?.wait?.();
    }
    return sent as Sent;
  }

  async getMaxAnchors(): Promise<number> {
    return Number(await this.contract.maxAnchors());
  }

  /** Reports each event as anchored, not anchored or forked. It checks no signature: `validate` the chain first. */
  async verifyAnchors(chain: EventChain, options?: AnchorOptions): Promise<AnchorReport[]> {
    return verifyAnchors(await this.source(), chain, { ...this.options, ...options });
  }

  /** Whether trusted senders anchored every event that a partial chain leaves out. `validate({ anchors })` asks this. */
  async vouchesFor(chain: EventChain, options?: AnchorOptions): Promise<boolean> {
    return vouchesFor(await this.source(), chain, { ...this.options, ...options });
  }

  /** Every anchor of a key, such as a message's hash, by anyone, oldest first. */
  async anchorsOf(key: Uint8Array | string, options?: Pick<AnchorOptions, 'fromBlock'>): Promise<AnchorRecord[]> {
    return anchorsOf(await this.source(), toHash(key, "anchor's key"), { ...this.options, ...options });
  }

  private async source(): Promise<AnchorSource> {
    if (this.contract.source) return this.contract.source;
    const ethers = this.contract as { runner?: { provider?: unknown } | null; getAddress?(): Promise<string> };
    const [provider, address] = [ethers.runner?.provider, await ethers.getAddress?.()];
    if (isRpcProvider(provider) && address) return { address, transport: withRetries(providerTransport(provider)) };
    throw invalidInput('This contract has no JSON-RPC provider to read logs from.', 'Use `AnchorClient.connect`.');
  }
}
