import { setMaxListeners } from 'node:events';
import type { AnchorStatus } from '../../appchain/types';
import { httpTransport, isLoopback, toBearerToken, toRpcUrl } from '../../chain/http';
import { refusedWith } from '../../chain/rpc-error';
import type { Transport } from '../../chain/transport';
import { type Deployment, toAddresses } from '../../core/deployment';
import { AntennaError, hasCode, invalidInput } from '../../core/errors';
import { fromHex, toQuantity } from '../bytes';
import type { GenesisInput } from '../chain/genesis';
import { StoredValue } from '../storage/stored-value';
import type { AntennaNode, NodeOptions, RunningService } from '../types';
import { Worker } from '../worker';
import type { FeedPage } from './feed';
import { forwardingLayer } from './forwarding';
import type { Replication } from './replication';

export interface FollowOptions {
  /** The sequencer, or another follower. */
  url: string;
  /** An admin's token, if that node is private. */
  token?: string | undefined;
}

const LONG_POLL_MS = 1000;
const RETRY_MS = 250;

/** Copies another node's chain by executing every block again. */
class Follower {
  private upstreamHead = 0;
  private readonly tags: StoredValue<{ safe: number; finalized: number }>;
  /** The block that the other node got wrong, until it serves a right one. */
  private badBlock: number | null = null;

  constructor(
    private readonly node: AntennaNode,
    private readonly upstream: Transport,
  ) {
    this.tags = new StoredValue(node.chain.storage, 'follower/tags');
  }

  service(): RunningService {
    const { node, upstream } = this;
    const { chain } = node;
    // With no settlement chain of its own to ask, it repeats the other node's tags.
    const told = (tag: 'safe' | 'finalized') => () => Math.min(this.tags.get()?.[tag] ?? 0, chain.head.number);
    if (!node.anchoring) chain.finality = { safe: told('safe'), finalized: told('finalized') };
    node.rpc.use(forwardingLayer(upstream));
    node.rpc.override({ name: 'eth_syncing', handler: () => this.syncing() });

    const worker = new Worker(() => this.step(), RETRY_MS, node.logger.child({ worker: 'follower' }));
    return {
      name: 'follower',
      health: () => ({
        ok: this.badBlock === null,
        behind: Math.max(0, this.upstreamHead - chain.head.number),
        badBlock: this.badBlock,
        problem: worker.problem,
      }),
      start: () => worker.start(),
      stop: () => worker.stop(),
    };
  }

  private syncing(): object | false {
    const { number } = this.node.chain.head;
    if (number >= this.upstreamHead) return false;
    return { startingBlock: '0x0', currentBlock: toQuantity(number), highestBlock: toQuantity(this.upstreamHead) };
  }

  private get isContradicted(): boolean {
    const { anchoring } = this.node;
    return Boolean(anchoring?.status().mismatch) || this.node.health().checks.reads?.ok === false;
  }

  private async step(): Promise<boolean> {
    const { chain } = this.node;
    if (this.isContradicted) return false;
    const { number, hash } = chain.head;
    const page = (await this.upstream('antenna_getBlocks', [number + 1, LONG_POLL_MS])) as FeedPage;
    this.upstreamHead = page.head;
    if (page.parentHash === null) return false;
    if (page.parentHash !== hash) {
      this.badBlock = number;
      throw new AntennaError('CHAIN_DIVERGED', `The followed node has another block ${number} than this one.`, {
        hint: 'It has rewritten its history, or has another genesis. Compare both with the anchors.',
      });
    }

    await this.importAll(page);
    const { safe, finalized } = page;
    if (JSON.stringify(this.tags.get()) !== JSON.stringify({ safe, finalized }))
      await this.tags.set({ safe, finalized });
    return true;
  }

  private async importAll({ blocks }: FeedPage): Promise<void> {
    try {
      for (const block of blocks) if (!this.isContradicted) await this.node.importBlock(fromHex(block));
      this.badBlock = null;
    } catch (error) {
      if (hasCode(error, 'INVALID_BLOCK')) this.badBlock = this.node.chain.head.number + 1;
      throw error;
    }
  }
}

function upstreamOf({ url, token }: FollowOptions, signal: AbortSignal): Transport {
  const bearer = token === undefined ? undefined : toBearerToken(token);
  const transport = httpTransport(toRpcUrl(url), () => bearer, signal);
  return (method, params) =>
    transport(method, params).catch((error: unknown) => {
      if (!refusedWith(error, /^unauthorized$/)) throw error;
      throw new AntennaError('UNAUTHORIZED', 'The followed node is private, and did not take a token from this one.', {
        hint: "Give one of its admins' tokens in follow_token.",
      });
    });
}

/** Fills in what the options leave out with what the other node tells. */
async function discover(upstream: Transport, options: NodeOptions, { url }: FollowOptions): Promise<NodeOptions> {
  // Null if the node has no such thing, and undefined if it is down.
  const ask = (method: string): Promise<unknown> =>
    upstream(method, []).catch((error: unknown) => (hasCode(error, 'RPC_UNREACHABLE') ? undefined : null));
  const [record, status] = (await Promise.all(['antenna_deployment', 'antenna_anchorStatus'].map(ask))) as [
    unknown,
    AnchorStatus | null | undefined,
  ];
  const told = record ? (toAddresses(record, "The followed node's deployment record") as Deployment) : undefined;
  const deployment = options.deployment ?? told;

  // A development network on this machine tells where its settlement chain is.
  const rpcUrl = status?.settlementUrl;
  const isLocal = rpcUrl !== undefined && [url, rpcUrl].every((text) => isLoopback(toRpcUrl(text)));
  const settlement = options.settlement ?? (isLocal ? { rpcUrl, anchorIntervalSeconds: 1 } : undefined);
  const anchor = options.settlement?.anchor ?? deployment?.settlement?.appChainAnchor ?? status?.contract.address;
  if (settlement && anchor === undefined && status === undefined) {
    throw invalidInput(
      'The followed node is down, so no anchor is known to check it against.',
      'Give settlement.anchor.',
    );
  }
  return { ...options, deployment, settlement: settlement && { ...settlement, anchor } };
}

export async function follow(options: NodeOptions, followed: FollowOptions): Promise<Replication> {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const upstream = upstreamOf(followed, closing.signal);
  const genesis = options.genesis ?? (async () => (await upstream('antenna_getGenesis', [])) as GenesisInput);
  return {
    options: { ...(await discover(upstream, options, followed)), genesis },
    role: 'follower',
    attach(node) {
      const service = new Follower(node, upstream).service();
      const stop = async (): Promise<void> => {
        const stopped = service.stop?.();
        closing.abort();
        await stopped;
      };
      return Promise.resolve({ ...service, stop });
    },
    close: () => closing.abort(),
  };
}
