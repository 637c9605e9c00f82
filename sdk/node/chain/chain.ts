import { type Block, type BlockHeader, createBlockHeader } from '@ethereumjs/block';
import type { Logger } from 'pino';
import { createLock } from '../../core/async';
import { type Hex, fromHex, toHex } from '../bytes';
import type { Host } from '../execution/evm';
import type { Port, PortSession } from '../execution/port';
import type { Receipt } from '../execution/receipt';
import { type Rules, isActive } from '../execution/rules';
import type { ForkedChain } from '../fork/forked-chain';
import type { StateChanges, StateReader } from '../state/types';
import type { World } from '../state/world';
import type { Storage } from '../storage/storage';
import { BlockBuilder, type SealedBlock } from './block-builder';
import { BlockStore, blockWrites } from './block-store';
import type { StoredBlock } from './records';

export interface NewBlock {
  block: StoredBlock;
  receipts: readonly Receipt[];
  changes: StateChanges;
}

/** Where the `safe` and `finalized` tags point. */
export interface Finality {
  safe(): number;
  finalized(): number;
}

export interface ChainParts {
  storage: Storage;
  rules: Rules;
  world: World;
  logger: Logger;
  port?: Port | undefined;
  fork?: ForkedChain | undefined;
}

/** The blocks and their states. It only ever grows, one block at a time. */
export class Chain {
  readonly storage: Storage;
  readonly rules: Rules;
  readonly world: World;
  readonly blocks: BlockStore;
  readonly port: Port | undefined;
  readonly fork: ForkedChain | undefined;
  /** The head, until a service that anchors the chain puts its own here. */
  finality: Finality = { safe: () => this.head.number, finalized: () => this.head.number };

  private readonly logger: Logger;
  private readonly writer = createLock();
  private readonly listeners = new Set<(added: NewBlock) => void>();
  private headState: StateReader;

  constructor({ storage, rules, world, logger, port, fork }: ChainParts) {
    this.storage = storage;
    this.rules = rules;
    this.world = world;
    this.port = port;
    this.fork = fork;
    this.logger = logger;
    this.blocks = new BlockStore(storage, rules, fork?.height ?? 0);
    this.headState = world.at(this.head.stateRoot);
  }

  get head(): StoredBlock {
    return this.blocks.head;
  }

  /** The state after a block. */
  state(block: StoredBlock = this.head): StateReader {
    return block.number === this.head.number ? this.headState : this.world.at(block.stateRoot);
  }

  /** Calls `listener` for each block, once it is durable. Returns the function that stops it. */
  onBlock(listener: (added: NewBlock) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** What execution sees on top of `block`. */
  host(block: StoredBlock, session: PortSession | undefined): Host {
    return {
      state: this.state(block),
      blockHash: async (height) =>
        this.fork && height < this.fork.height ? this.fork.blockHash(height) : this.blocks.load(height).hash,
      port: this.port && session && { addresses: this.port.addresses, call: (call) => session.call(call) },
    };
  }

  /** The base fee that the rules give the block after `parent`, if they give one. */
  baseFeeAfter({ header }: StoredBlock): bigint | undefined {
    const next = { number: header.number + 1n, timestamp: header.timestamp, difficulty: header.difficulty };
    const common = this.rules.at(next);
    if (!common.isActivatedEIP(1559)) return undefined;
    if (this.rules.gasFree) return 0n;
    return header.baseFeePerGas === undefined ? common.param('initialBaseFee') : header.calcNextBaseFee();
  }

  /** The header of the next block, but for what executing it will tell. */
  draftHeader(time: bigint, coinbase: Hex | undefined): BlockHeader {
    const { header: parent, hash } = this.head;
    // Blocks of one second share it. Counting up instead would run the clock ahead under load, and deadlines with it.
    const point = { number: parent.number + 1n, timestamp: time > parent.timestamp ? time : parent.timestamp };
    const difficulty = isActive(this.rules.config, 'londonBlock', point) ? 0n : parent.difficulty;
    const common = this.rules.at({ ...point, difficulty });
    const baseFeePerGas = this.baseFeeAfter(this.head);
    const startsLondon = baseFeePerGas !== undefined && parent.baseFeePerGas === undefined;
    const fields = {
      ...point,
      parentHash: fromHex(hash),
      coinbase: coinbase ?? parent.coinbase,
      difficulty,
      gasLimit: startsLondon ? parent.gasLimit * 2n : parent.gasLimit,
      baseFeePerGas,
      mixHash: fromHex(hash),
      excessBlobGas: common.isActivatedEIP(4844) ? parent.calcNextExcessBlobGas(common) : undefined,
    };
    return createBlockHeader(fields, { common });
  }

  /** Starts executing a block on the head. Call it inside `extend`. */
  build(draft: Block, session: PortSession | undefined): Promise<BlockBuilder> {
    const { rules, world, head } = this;
    const setting = { rules, world, parentRoot: head.stateRoot, host: this.host(head, session) };
    return BlockBuilder.open(draft, setting);
  }

  /** Commits the block that `make` returns, if any. The head does not move while `make` runs. */
  extend(make: () => Promise<SealedBlock | undefined>): Promise<StoredBlock | undefined> {
    return this.writer(async () => {
      const sealed = await make();
      if (!sealed) return undefined;
      await this.storage.write(blockWrites(this.storage, toHex(sealed.header.hash()), sealed));

      const block = this.blocks.advance();
      this.headState = this.world.at(block.stateRoot);
      this.announce({ block, receipts: sealed.receipts, changes: sealed.changes });
      return block;
    });
  }

  /** Resolves once no block is being made. */
  idle(): Promise<void> {
    return this.writer(() => undefined);
  }

  private announce(added: NewBlock): void {
    for (const listener of this.listeners) {
      try {
        listener(added);
      } catch (err) {
        this.logger.error({ err, block: added.block.number }, 'a block listener failed');
      }
    }
  }
}
