import {
  type Block,
  type BlockHeader,
  type BlockHeaderBytes,
  createBlockHeaderFromBytesArray,
} from '@ethereumjs/block';
import { type Input, type NestedUint8Array, RLP } from '@ethereumjs/rlp';
import { type WithdrawalBytes, createWithdrawalFromBytesArray } from '@ethereumjs/util';
import { NO_BYTES, toBigInt } from '../bytes';
import { blockOf } from '../execution/execution';
import type { Rules } from '../execution/rules';
import { type SignedTransaction, decodeTransaction } from '../execution/transaction';

/** A block, taken apart as far as its RLP goes. */
export interface BlockParts {
  header: BlockHeaderBytes;
  transactions: readonly Uint8Array[];
  uncles: BlockHeaderBytes[];
  withdrawals: WithdrawalBytes[] | undefined;
  /** What the port recorded. It follows the standard fields, so a block without one is exactly Ethereum's. */
  sidecar?: Uint8Array | undefined;
}

export interface DecodedBlock {
  block: Block;
  transactions: SignedTransaction[];
  sidecar: Uint8Array | undefined;
}

const FIRST_LIST_BYTE = 0xc0;

export function encodeBlock({ header, transactions, uncles, withdrawals, sidecar }: BlockParts): Uint8Array {
  // A block embeds a legacy transaction as a list, and a typed one as a string.
  const embedded = transactions.map((raw) => ((raw[0] ?? 0) >= FIRST_LIST_BYTE ? RLP.decode(raw) : raw));
  const parts: Input[] = [header, embedded, uncles];
  if (withdrawals) parts.push(withdrawals);
  if (sidecar) parts.push(sidecar);
  return RLP.encode(parts);
}

export function decodeHeader(fields: BlockHeaderBytes, rules: Rules): BlockHeader {
  const field = (index: number): bigint => toBigInt(fields[index] ?? NO_BYTES);
  const common = rules.at({ difficulty: field(7), number: field(8), timestamp: field(11) });
  return createBlockHeaderFromBytesArray(fields, { common });
}

export function decodeBlock(encoded: Uint8Array, rules: Rules): DecodedBlock {
  const parts = RLP.decode(encoded);
  if (!Array.isArray(parts) || parts.length < 3) throw new TypeError('it is not an RLP block');
  const sidecar = parts.at(-1) instanceof Uint8Array ? (parts.pop() as Uint8Array) : undefined;
  if (parts.length > 4 || !parts.every(Array.isArray)) throw new TypeError('it is not an RLP block');
  const [fields, embedded, uncles, withdrawals] = parts as [
    BlockHeaderBytes,
    NestedUint8Array,
    BlockHeaderBytes[],
    WithdrawalBytes[]?,
  ];

  const header = decodeHeader(fields, rules);
  const transactions = embedded.map((item) =>
    decodeTransaction(Array.isArray(item) ? RLP.encode(item) : item, header.common),
  );
  const block = blockOf(
    header,
    transactions.map(({ tx }) => tx),
    uncles.map((uncle) => decodeHeader(uncle, rules)),
    withdrawals?.map(createWithdrawalFromBytesArray),
  );
  return { block, transactions, sidecar };
}
