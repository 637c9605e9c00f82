import { zeroPadValue } from 'ethers';
import { createLogReader } from '../chain/logs';
import { blockNumber, type LogFilter, type RpcLog, typedRpc } from '../chain/rpc';
import { RpcError } from '../chain/rpc-error';
import type { Transport } from '../chain/transport';
import { sameAddress, toAddress } from '../core/inputs';
import { chunks } from '../core/lists';
import { Anchor__factory } from '../typechain';
import { Binary } from './binary';
import type { EventChain } from './event-chain';
import { advance, samePoint } from './trail';

/** Where an anchor contract's logs can be read. */
export interface AnchorSource {
  address: string;
  transport: Transport;
}

export interface AnchorOptions {
  /** Whose anchors count beside an event's signer's. The default is the chain's creator; `[]` is nobody. */
  trusted?: readonly string[] | undefined;
  /** Where to start looking. The default is the contract's first block. A later one can miss a fork. */
  fromBlock?: number | undefined;
}

export interface AnchorRecord {
  /** The hash that was anchored. */
  value: string;
  sender: string;
  /** In seconds. */
  timestamp: number;
  blockNumber: number;
  txHash: string;
}

export interface AnchorReport {
  /** Counted from 1. */
  event: number;
  hash: string;
  /** `forked`: the first anchor that counts, in this event's place, is of another event. */
  status: 'anchored' | 'not-anchored' | 'forked';
  anchor: AnchorRecord | null;
}

/** Endpoints cap how many alternatives a filter has. */
const KEYS_PER_QUERY = 500;

type Search = (key: string[] | null, senders?: string[]) => Promise<Map<string, AnchorRecord[]>>;

function toRecord({ topics, data, blockNumber: block, transactionHash }: RpcLog): AnchorRecord {
  return {
    value: data.slice(0, 66).toLowerCase(),
    sender: toAddress(topics[2]?.slice(-40)),
    timestamp: Number(`0x${data.slice(66)}`),
    blockNumber: Number(block),
    txHash: transactionHash,
  };
}

/** Gives a function that finds anchors by key, each key's oldest first. */
async function openSearch({ address, transport }: AnchorSource, { fromBlock }: AnchorOptions): Promise<Search> {
  const [rpc, coder] = [typedRpc(transport), Anchor__factory.createInterface()];
  const firstBlock = (): Promise<number> =>
    rpc('eth_call', { to: address, data: coder.encodeFunctionData('firstBlock') }, 'latest').then(
      Number,
      (error: unknown) => {
        if (error instanceof RpcError && error.revertData !== undefined) return 0;
        throw error;
      },
    );
  const [head, told] = await Promise.all([blockNumber(rpc), fromBlock ?? firstBlock()]);
  // The original's contract does not tell, and on some rollups a contract sees the parent chain's numbers.
  const first = told <= head ? told : (fromBlock ?? 0);

  const logs = createLogReader(rpc);
  return async (keys, senders) => {
    const bySender = senders ? [senders.map((sender) => zeroPadValue(sender, 32))] : [];
    const found = new Map<string, AnchorRecord[]>();
    for (const wanted of keys ? chunks(keys, KEYS_PER_QUERY) : [null]) {
      const filter: LogFilter = { address, topics: [coder.getEvent('Anchored').topicHash, wanted, ...bySender] };
      for (const log of await logs.range(filter, first, head)) {
        const key = log.topics[1]?.toLowerCase() ?? '';
        if (!found.get(key)?.push(toRecord(log))) found.set(key, [toRecord(log)]);
      }
    }
    return found;
  };
}

/** The first anchor counts, so none can be overridden, and only a signer's or a trusted one, so none can be squatted. */
export async function verifyAnchors(
  source: AnchorSource,
  chain: EventChain,
  options: AnchorOptions,
): Promise<AnchorReport[]> {
  const trusted = options.trusted?.map((address) => toAddress(address));
  const isTrusted = (sender: string): boolean => trusted?.includes(sender) ?? chain.isCreatedBy(sender);
  const entries = chain.anchorMap();
  const found = await (await openSearch(source, options))(entries.map(({ key }) => key.hex));

  return entries.map(({ key, value, signer }, index) => {
    const anchor = found.get(key.hex)?.find(({ sender }) => sameAddress(sender, signer) || isTrusted(sender)) ?? null;
    const status = anchor === null ? 'not-anchored' : anchor.value === value.hex ? 'anchored' : 'forked';
    return { event: index + 1, hash: value.hex, status, anchor };
  });
}

/** Whether trusted anchors lead, step by step, from a chain's id to where its partial copy starts. */
export async function vouchesFor(source: AnchorSource, chain: EventChain, options: AnchorOptions): Promise<boolean> {
  const search = await openSearch(source, options);
  let point = { hash: chain.initialHash(), state: chain.initialState() };

  // An id holds only a hash of its creator, who is found among those who anchored the first event.
  const opening = options.trusted ? [] : ((await search([point.state.hex])).get(point.state.hex) ?? []);
  const creator = opening.find(({ sender }) => chain.isCreatedBy(sender))?.sender;
  const senders = options.trusted?.map((address) => toAddress(address)) ?? (creator ? [creator] : []);
  const found = senders.length === 0 ? new Map<string, AnchorRecord[]>() : await search(null, senders);

  const header = chain.pointAt(0);
  while (!samePoint(point, header)) {
    const [next] = found.get(point.state.hex) ?? [];
    if (!next) return false;
    point = advance(point, Binary.fromHex(next.value));
  }
  return true;
}

export async function anchorsOf(source: AnchorSource, key: Binary, options: AnchorOptions): Promise<AnchorRecord[]> {
  return (await (await openSearch(source, options))([key.hex])).get(key.hex) ?? [];
}
