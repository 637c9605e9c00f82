import type { BlockHeader, BlockHeaderBytes } from '@ethereumjs/block';
import { RLP } from '@ethereumjs/rlp';
import type { WithdrawalBytes } from '@ethereumjs/util';
import { type Hex, NO_BYTES, asBuffer, fromHex, toBigInt, toHex, toNumber } from '../bytes';
import type { Log, Receipt } from '../execution/receipt';
import type { Rules } from '../execution/rules';
import { type BlockParts, decodeHeader, encodeBlock } from './encoding';

type Bytes = Uint8Array;

/** A block without its transactions. */
export class StoredBlock {
  readonly hash: Hex;
  readonly number: number;
  readonly timestamp: bigint;
  readonly stateRoot: Hex;
  /** Of its standard RLP, in bytes. */
  readonly size: number;
  readonly transactionCount: number;
  readonly parts: Omit<BlockParts, 'transactions' | 'sidecar'>;
  private decoded: BlockHeader | undefined;

  constructor(
    record: Bytes,
    private readonly rules: Rules,
  ) {
    type Fields = [Bytes, Bytes, Bytes, BlockHeaderBytes, BlockHeaderBytes[], WithdrawalBytes[]?];
    const [hash, size, count, header, uncles, withdrawals] = RLP.decode(record) as Fields;
    this.hash = toHex(hash);
    this.number = toNumber(header[8] ?? NO_BYTES);
    this.timestamp = toBigInt(header[11] ?? NO_BYTES);
    this.stateRoot = toHex(header[3] ?? NO_BYTES);
    this.size = toNumber(size);
    this.transactionCount = toNumber(count);
    this.parts = { header, uncles, withdrawals };
  }

  /** Decoded on first use: a query for logs passes many blocks and needs none of their headers. */
  get header(): BlockHeader {
    return (this.decoded ??= decodeHeader(this.parts.header, this.rules));
  }
}

export function encodeBlockRecord(hash: Hex, parts: BlockParts): Bytes {
  const { header, transactions, uncles, withdrawals } = parts;
  const size = encodeBlock({ ...parts, sidecar: undefined }).length;
  return RLP.encode([fromHex(hash), size, transactions.length, header, uncles, ...(withdrawals ? [withdrawals] : [])]);
}

export function encodeReceiptRecord(receipt: Receipt): Bytes {
  return RLP.encode([
    fromHex(receipt.transactionHash),
    receipt.type,
    fromHex(receipt.from),
    fromHex(receipt.to ?? '0x'),
    fromHex(receipt.contractAddress ?? '0x'),
    receipt.outcome,
    receipt.gasUsed,
    receipt.cumulativeGasUsed,
    receipt.effectiveGasPrice,
    receipt.blobGasUsed,
    receipt.firstLogIndex,
    receipt.logs,
  ]);
}

export function decodeReceiptRecord(record: Bytes): Receipt {
  type Fields = [Bytes, Bytes, Bytes, Bytes, Bytes, Bytes, Bytes, Bytes, Bytes, Bytes, Bytes, Log[]];
  // The decoder slices, and a `Buffer`'s slices are views. Copies took half the time of a query for logs.
  const fields = RLP.decode(asBuffer(record)) as Fields;
  const [hash, type, from, to, created, outcome, gasUsed, cumulative, price, blobGas, firstLog, logs] = fields;
  return {
    transactionHash: toHex(hash),
    type: toNumber(type),
    from: toHex(from),
    to: to.length > 0 ? toHex(to) : undefined,
    contractAddress: created.length > 0 ? toHex(created) : undefined,
    outcome,
    gasUsed: toBigInt(gasUsed),
    cumulativeGasUsed: toBigInt(cumulative),
    effectiveGasPrice: toBigInt(price),
    blobGasUsed: toBigInt(blobGas),
    firstLogIndex: toNumber(firstLog),
    logs,
  };
}
