import { setMaxListeners } from 'node:events';
import { type Factory, bind } from '../../chain/bindings';
import { type Connection, connect } from '../../chain/connection';
import { httpTransport, toRpcUrl } from '../../chain/http';
import { wrongChain } from '../../chain/presets';
import { type RpcBlock, blockNumber, quantity } from '../../chain/rpc';
import type { Transport } from '../../chain/transport';
import { lazy } from '../../core/async';
import { invalidInput } from '../../core/errors';
import { quote } from '../../core/text';
import type { BlockOffset, RemoteChainOptions } from './options';
import { socketTransport } from './socket-transport';

const OFFSET_CODES: Partial<Record<number, BlockOffset>> = { [-2]: 'latest', [-3]: 'finalized', [-4]: 'safe' };

function toOffset(given: BlockOffset = 'finalized'): BlockOffset {
  const offset = (typeof given === 'number' ? OFFSET_CODES[given] : undefined) ?? given;
  if (/^(latest|safe|finalized|\d+)$/.test(String(offset))) return offset;
  throw invalidInput(`${quote(given)} is not a block offset.`, 'Give latest, safe, finalized or a number of blocks.');
}

/** It makes one attempt at each request: workers have their own backoff. */
function transportTo(rpcUrl: string, signal: AbortSignal): Transport {
  const isSocket = /^wss?:\/\//i.test(rpcUrl) && URL.canParse(rpcUrl);
  return isSocket ? socketTransport(new URL(rpcUrl), signal) : httpTransport(toRpcUrl(rpcUrl), undefined, signal);
}

/** Another EVM chain. Making one touches no network, so a node starts while that chain is down. */
export class RemoteChain {
  /** As configured, or once the endpoint has told it. */
  chainId: number | undefined;
  readonly pollMs: number;
  readonly connect: () => Promise<Connection>;
  private readonly offset: BlockOffset;
  private readonly closing = new AbortController();

  constructor({ rpcUrl, chainId, blockOffset, pollSeconds = 5 }: RemoteChainOptions) {
    this.chainId = chainId;
    this.offset = toOffset(blockOffset);
    this.pollMs = pollSeconds * 1000;
    setMaxListeners(0, this.closing.signal);
    const transport = transportTo(rpcUrl, this.closing.signal);
    this.connect = lazy(async () => {
      const endpoint = { transport, signer: undefined, preset: undefined, isLocal: false, pollMs: this.pollMs };
      const chain = await connect(endpoint);
      if (chainId !== undefined && chainId !== chain.chainId) throw wrongChain("the config's", chainId, chain.chainId);
      this.chainId = chain.chainId;
      return chain;
    });
  }

  /** A binding that connects when it is first called. */
  bind<Bound>(factory: Factory<Bound>, address: string): Bound {
    return bind(factory, address, {
      provider: null,
      call: async (request) => (await (await this.connect()).runner.call?.(request)) ?? '0x',
    });
  }

  /** The newest block that the offset counts as beyond a reorg. */
  async confirmedBlock(): Promise<number> {
    const { rpc } = await this.connect();
    if (typeof this.offset === 'number') return Math.max(0, (await blockNumber(rpc)) - this.offset);
    return Number((await rpc('eth_getBlockByNumber', this.offset, false))?.number ?? 0);
  }

  /** That block's header. Null if the endpoint has none under the tag yet. */
  async confirmedHeader(): Promise<RpcBlock | null> {
    const block = typeof this.offset === 'number' ? quantity(await this.confirmedBlock()) : this.offset;
    return (await this.connect()).rpc('eth_getBlockByNumber', block, false);
  }

  /** Fails the requests in flight, and all later ones. */
  close(): void {
    this.closing.abort();
  }
}
