import { getAddress, toBeHex } from 'ethers';
import type { LogFilter, RpcLog } from '../chain/rpc';
import { logsOf } from '../chain/writes';
import type { Context } from './context';

/** A message as the chain logged it. */
export interface Posted {
  topicId: number;
  sender: string;
  /** Hex digits, with no prefix. */
  payload: string;
  timestamp: number;
  txHash: string;
  blockNumber: number;
  blockHash: string;
  logIndex: number;
}

/** Precedes each message. A block's first one leads to the topic's previous block. */
export interface Link {
  previousBlock: number;
  previousCount: number;
}

// The two hot events are cut out of their hex by position: the general ABI decoder would take most of a read's time.
const WORD = 64;

function numberAt(data: string, word: number): number {
  return parseInt(data.slice(2 + word * WORD, 2 + (word + 1) * WORD), 16);
}

const MAX_CHECKSUMS = 10_000;
const checksums = new Map<string, string>();

function addressIn(word: string): string {
  if (checksums.size === MAX_CHECKSUMS) checksums.clear();
  const address = checksums.get(word) ?? getAddress(`0x${word.slice(-40)}`);
  checksums.set(word, address);
  return address;
}

/** `MessageSent(uint256 indexed topicId, address indexed sender, bytes payload, uint256 timestamp)` */
export function toPosted({ topics: [, topicId, sender = ''], data, ...log }: RpcLog): Posted {
  const payloadStart = 2 + 3 * WORD;
  return {
    topicId: Number(topicId),
    sender: addressIn(sender),
    payload: data.slice(payloadStart, payloadStart + 2 * numberAt(data, 2)),
    timestamp: numberAt(data, 1),
    txHash: log.transactionHash,
    blockNumber: Number(log.blockNumber),
    blockHash: log.blockHash,
    logIndex: Number(log.logIndex),
  };
}

/** `MessagesLinked(uint256 indexed topicId, uint256 previousBlock, uint256 previousCount)` */
export function toLink({ data }: RpcLog): Link {
  return { previousBlock: numberAt(data, 0), previousCount: numberAt(data, 1) };
}

export function messageEvent({ registry }: Context): string {
  return registry.filters.MessageSent.fragment.topicHash;
}

export function topicFilter(ctx: Context, topicId: number, withLinks: boolean): LogFilter {
  const events = [messageEvent(ctx), ctx.registry.filters.MessagesLinked.fragment.topicHash];
  return { address: ctx.addresses.registry, topics: [withLinks ? events : messageEvent(ctx), toBeHex(topicId, 32)] };
}

export function postedIn({ registry }: Context, logs: RpcLog[]): Posted[] {
  return logsOf(logs, registry, registry.filters.MessageSent).map(toPosted);
}

/** The message that an escrow log is about: the next one in its transaction, which may hold several. */
export function messageAfter(log: RpcLog, messages: Posted[]): Posted | undefined {
  return messages.find(({ txHash, logIndex }) => txHash === log.transactionHash && logIndex > Number(log.logIndex));
}
