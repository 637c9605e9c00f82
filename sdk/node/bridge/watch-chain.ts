import { ZeroAddress, dataSlice, getAddress, id, isHexString } from 'ethers';
import type { BridgeMessage } from '../../appchain/types';
import { type RpcBlock, type RpcReceipt, quantity } from '../../chain/rpc';
import { AntennaError, invalidInput } from '../../core/errors';
import { toAddress, toInteger, toText } from '../../core/inputs';
import type { RemoteChainOptions } from '../settlement/options';
import { RemoteChain } from '../settlement/remote-chain';
import { StoredValue } from '../storage/stored-value';
import type { AntennaNode, NodeService } from '../types';
import { Worker } from '../worker';
import type { LocalMailbox } from './local-mailbox';

/** As JSON-RPC gives them. */
export interface WatchedBlock {
  block: RpcBlock & { parentHash: string; transactions: Record<string, unknown>[] };
  receipts: RpcReceipt[];
}

export interface WatcherCall {
  to: string;
  /** Up to 16,384 bytes. */
  data: string;
  /** Default: 200,000. The limit is 5,000,000. */
  gasLimit?: number;
}

export interface WatchOptions extends RemoteChainOptions {
  /** Its progress is kept under this name, and its calls come from `watcherAddress(name)`. */
  name: string;
  fromBlock: number;
  /** After a crash it may see a block again, and must then give the same calls. A throw has it tried again. */
  onBlock(watched: WatchedBlock): WatcherCall[] | Promise<WatcherCall[]>;
}

/** A call's nonce is its block's number times this, plus its place in the block. */
const CALLS_PER_BLOCK = 65_536;
const MAX_CALL_BYTES = 16_384;

/** The sender that the executor's `origin()` names for a watcher's calls. Nobody has its key. */
export function watcherAddress(name: string): string {
  return getAddress(dataSlice(id(`antenna watcher ${name}`), 12));
}

class Watcher {
  isHalted = false;
  readonly remote: RemoteChain;
  /** Only saves reading empty blocks again: the Mailbox knows which calls were made. */
  private readonly cursor: StoredValue<{ number: number; hash: string } | null>;

  constructor(
    private readonly node: AntennaNode,
    private readonly mailbox: LocalMailbox,
    private readonly options: WatchOptions,
  ) {
    this.remote = new RemoteChain(options);
    this.cursor = new StoredValue(node.chain.storage, `watchers/${options.name}`);
  }

  async step(signal: AbortSignal): Promise<boolean> {
    if (this.node.role !== 'sequencer') return false;
    const { chainId } = await this.remote.connect();
    const { contract } = this.mailbox;
    const lane = await contract.observed(chainId, watcherAddress(this.options.name));
    const lastUsed = lane.count === 0n ? -1 : Math.floor((Number(lane.count) - 1) / CALLS_PER_BLOCK);
    const stored = this.cursor.get();
    const cursor = stored && stored.number >= lastUsed ? stored : undefined;
    const number = cursor ? cursor.number + 1 : Math.max(lastUsed, this.options.fromBlock);
    if (number > (await this.remote.confirmedBlock())) return false;

    const watched = await this.read(number);
    if (cursor && watched.block.parentHash !== cursor.hash) {
      await this.cursor.set(null);
      return true;
    }
    this.isHalted = number === lastUsed && watched.block.hash !== lane.lastId;
    if (this.isHalted) {
      throw new AntennaError('DEEP_REORG', `A reorg replaced block ${number}, whose calls were made.`, {
        hint: 'Put right what they did, and go on under a new watcher name.',
      });
    }

    const messages = (await this.options.onBlock(watched)).map((call, at) =>
      this.toMessage(chainId, watched, call, at),
    );
    for (const message of messages.filter(({ nonce }) => nonce >= lane.count)) {
      await this.mailbox.send([{ message, call: contract.deliverObserved.populateTransaction(message) }], signal);
    }
    await this.cursor.set({ number, hash: watched.block.hash });
    return true;
  }

  private async read(number: number): Promise<WatchedBlock> {
    const { transport } = await this.remote.connect();
    const block = (await transport('eth_getBlockByNumber', [quantity(number), true])) as WatchedBlock['block'] | null;
    const receipts = block && ((await transport('eth_getBlockReceipts', [block.hash])) as RpcReceipt[] | null);
    if (block && receipts?.length === block.transactions.length) return { block, receipts };
    throw new AntennaError('BLOCK_MISSING', `The endpoint lacks block ${number} or its receipts.`, {
      hint: 'If this lasts, use another endpoint.',
      retryable: true,
    });
  }

  private toMessage(chainId: number, { block }: WatchedBlock, call: WatcherCall, at: number): BridgeMessage {
    if (!isHexString(call.data, true) || call.data.length > 2 + 2 * MAX_CALL_BYTES) {
      throw invalidInput("A watcher's calldata is not hex, or is too long.", `Give up to ${MAX_CALL_BYTES} bytes.`);
    }
    return {
      nonce: Number(block.number) * CALLS_PER_BLOCK + toInteger(at, 'place in a block', 0, CALLS_PER_BLOCK - 1),
      previousId: block.hash,
      sourceChainId: chainId,
      targetChainId: this.node.chain.rules.config.chainId,
      gateway: ZeroAddress,
      sender: watcherAddress(this.options.name),
      recipient: toAddress(call.to),
      token: ZeroAddress,
      amount: '0',
      gasLimit: toInteger(call.gasLimit ?? 200_000, 'gas limit', 0, 5_000_000),
      data: call.data,
    };
  }
}

/** A service that turns another chain's blocks into calls on this one, each exactly once and in order. */
export function watchChain(options: WatchOptions): NodeService {
  const name = `watcher ${toText(options.name, "watcher's name", 64, 1)}`;
  toInteger(options.fromBlock, 'first block', 0);
  return (node) => {
    if (!node.mailbox) throw invalidInput('A watcher needs a Mailbox.', 'Make the genesis with `withMailbox`.');
    const watcher = new Watcher(node, node.mailbox, options);
    const worker = new Worker((signal) => watcher.step(signal), watcher.remote.pollMs, node.logger.child({ name }));
    return {
      name,
      health: () => ({ ok: !watcher.isHalted, problem: worker.problem }),
      start: () => worker.start(),
      stop() {
        const stopped = worker.stop();
        watcher.remote.close();
        return stopped;
      },
    };
  };
}
