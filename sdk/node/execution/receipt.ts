import { RLP } from '@ethereumjs/rlp';
import { concatBytes } from '@ethereumjs/util';
import { type Hex, keccak } from '../bytes';

export type Log = [address: Uint8Array, topics: Uint8Array[], data: Uint8Array];

export interface Receipt {
  transactionHash: Hex;
  type: number;
  from: Hex;
  to: Hex | undefined;
  contractAddress: Hex | undefined;
  /** As consensus has it: one byte for success, none for failure, and before Byzantium a state root. */
  outcome: Uint8Array;
  gasUsed: bigint;
  cumulativeGasUsed: bigint;
  effectiveGasPrice: bigint;
  blobGasUsed: bigint;
  /** How many logs come before this receipt's in the block. */
  firstLogIndex: number;
  logs: Log[];
}

export const BLOOM_BYTES = 256;

export function bloomOf(logs: readonly Log[]): Uint8Array {
  const bloom = new Uint8Array(BLOOM_BYTES);
  for (const item of logs.flatMap(([address, topics]) => [address, ...topics])) {
    const hash = keccak(item);
    for (let at = 0; at < 6; at += 2) {
      const bit = (((hash[at] ?? 0) << 8) | (hash[at + 1] ?? 0)) & 2047;
      const byte = BLOOM_BYTES - 1 - (bit >> 3);
      bloom[byte] = (bloom[byte] ?? 0) | (1 << (bit & 7));
    }
  }
  return bloom;
}

/** The bytes that the receipts trie holds. */
export function encodeReceipt(receipt: Receipt, bloom: Uint8Array = bloomOf(receipt.logs)): Uint8Array {
  const body = RLP.encode([receipt.outcome, receipt.cumulativeGasUsed, bloom, receipt.logs]);
  return receipt.type === 0 ? body : concatBytes(Uint8Array.of(receipt.type), body);
}
