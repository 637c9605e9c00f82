import { paramsBlock } from '@ethereumjs/block';
import { type ChainConfig as CommonConfig, Common, Hardfork, Mainnet } from '@ethereumjs/common';
import { paramsEVM } from '@ethereumjs/evm';
import { paramsTx } from '@ethereumjs/tx';
import { paramsVM } from '@ethereumjs/vm';
import type { Hex } from '../bytes';
import { customCrypto } from './crypto';

/** Oldest first, by their keys in a genesis file. The merge has no key: a block without difficulty is past it. */
export const FORKS = {
  homesteadBlock: Hardfork.Homestead,
  eip150Block: Hardfork.TangerineWhistle,
  eip158Block: Hardfork.SpuriousDragon,
  byzantiumBlock: Hardfork.Byzantium,
  constantinopleBlock: Hardfork.Constantinople,
  petersburgBlock: Hardfork.Petersburg,
  istanbulBlock: Hardfork.Istanbul,
  berlinBlock: Hardfork.Berlin,
  londonBlock: Hardfork.London,
  shanghaiTime: Hardfork.Shanghai,
  cancunTime: Hardfork.Cancun,
  pragueTime: Hardfork.Prague,
  osakaTime: Hardfork.Osaka,
  bpo1Time: Hardfork.Bpo1,
  bpo2Time: Hardfork.Bpo2,
} as const;

export type ForkKey = keyof typeof FORKS;
export const FORK_KEYS = Object.keys(FORKS) as ForkKey[];

/** The `config` of a genesis file. */
export interface ChainConfig extends Partial<Record<ForkKey, number>> {
  chainId: number;
  /** A gas-free chain: the base fee stays zero and no tip is asked. */
  zeroBaseFee?: boolean;
  depositContractAddress?: Hex;
  /** Where the precompile that reads the settlement chain is. */
  settlementPort?: Hex;
  blobSchedule?: Record<string, { target: number; max: number; baseFeeUpdateFraction: number }>;
}

export interface BlockPoint {
  number: bigint;
  timestamp: bigint;
}

export function isActive(config: ChainConfig, key: ForkKey, block: BlockPoint): boolean {
  const start = config[key];
  if (start === undefined) return false;
  if (key.endsWith('Block')) return BigInt(start) <= block.number;
  return BigInt(start) <= block.timestamp && isActive(config, 'londonBlock', block);
}

const GAS_PER_BLOB = 131_072;

/**
 * The rules of one fork, for good. The library copies its `Common` and rebuilds the parameters for every transaction
 * and header, and searches lists for every opcode; none of that is needed when nothing can change.
 */
class FixedCommon extends Common {
  private readonly active: Uint8Array | undefined;
  private readonly values = new Map<string, bigint>();

  constructor(chain: CommonConfig, hardfork: string, overrides: Record<string, number>) {
    super({ chain, hardfork, customCrypto });
    for (const params of [paramsTx, paramsBlock, paramsEVM, paramsVM]) super.updateParams(params);
    for (const [name, value] of Object.entries(overrides)) this.values.set(name, BigInt(value));
    const active = (this.active = new Uint8Array(Math.max(...this._activatedEIPsCache) + 1));
    for (const eip of this._activatedEIPsCache) active[eip] = 1;
  }

  override copy(): this {
    return this;
  }

  override updateParams(): void {
    // The constructor took them all.
  }

  override isActivatedEIP(eip: number): boolean {
    return this.active ? eip < this.active.length && this.active[eip] === 1 : super.isActivatedEIP(eip);
  }

  override param(name: string): bigint {
    let value = this.values.get(name);
    if (value === undefined) this.values.set(name, (value = super.param(name)));
    return value;
  }
}

/** A chain's fork schedule. */
export class Rules {
  readonly chainId: bigint;
  readonly gasFree: boolean;
  private readonly commons = new Map<string, Common>();

  constructor(readonly config: ChainConfig) {
    this.chainId = BigInt(config.chainId);
    this.gasFree = config.zeroBaseFee === true;
  }

  at(block: BlockPoint & { difficulty: bigint }): Common {
    const key = FORK_KEYS.findLast((candidate) => isActive(this.config, candidate, block));
    const merged = block.difficulty === 0n && key?.endsWith('Block') && isActive(this.config, 'londonBlock', block);
    const hardfork = merged ? Hardfork.Paris : key ? FORKS[key] : Hardfork.Chainstart;
    let common = this.commons.get(hardfork);
    if (!common) this.commons.set(hardfork, (common = this.build(hardfork)));
    return common;
  }

  private build(hardfork: string): Common {
    const scheduled = (suffix: string): CommonConfig['hardforks'] =>
      FORK_KEYS.filter((key) => key.endsWith(suffix)).map((key) => ({
        name: FORKS[key],
        block: suffix === 'Block' ? (this.config[key] ?? null) : null,
      }));
    const hardforks = [
      { name: Hardfork.Chainstart, block: 0 },
      ...scheduled('Block'),
      { name: Hardfork.Paris, block: null },
      ...scheduled('Time'),
    ];
    const chain = { ...Mainnet, name: 'antenna', chainId: this.config.chainId, hardforks, bootstrapNodes: [] };
    return new FixedCommon(chain, hardfork, this.blobParams(hardfork));
  }

  private blobParams(hardfork: string): Record<string, number> {
    const blobs = this.config.blobSchedule?.[hardfork];
    if (!blobs) return {};
    return {
      target: blobs.target,
      max: blobs.max,
      targetBlobGasPerBlock: blobs.target * GAS_PER_BLOB,
      maxBlobGasPerBlock: blobs.max * GAS_PER_BLOB,
      blobGasPriceUpdateFraction: blobs.baseFeeUpdateFraction,
    };
  }
}
