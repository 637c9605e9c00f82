import type { Hex } from '../bytes';

/** The first byte of every key. A service that stores its own data uses `Service`, then its name. */
export const Table = {
  /** name → JSON or RLP */
  Meta: 1,
  /** height → block record */
  Block: 2,
  /** block hash → height */
  BlockHeight: 3,
  /** height → what the port recorded */
  Sidecar: 4,
  /** height, index → signed transaction */
  Transaction: 5,
  /** height, index → receipt record */
  Receipt: 6,
  /** transaction hash → height, index */
  TransactionPosition: 7,
  /** address or topic, height, index → nothing */
  LogIndex: 8,
  /** hash → trie node */
  TrieNode: 9,
  /** hash → contract code */
  Code: 10,
  Service: 11,
} as const;

export type Table = (typeof Table)[keyof typeof Table];

/** Hex digits, of a fixed width so that keys sort as heights do. */
export function heightDigits(height: number): string {
  return height.toString(16).padStart(12, '0');
}

/** Where a transaction is in the chain, as hex digits that sort in chain order. */
export function positionDigits(height: number, index: number): string {
  return heightDigits(height) + index.toString(16).padStart(6, '0');
}

export function parsePosition(digits: string): [height: number, index: number] {
  return [parseInt(digits.slice(0, 12), 16), parseInt(digits.slice(12), 16)];
}

export function keyOf(table: Table, digits: string): Uint8Array {
  const key = Buffer.allocUnsafe(1 + digits.length / 2);
  key[0] = table;
  key.write(digits, 1, 'hex');
  return key;
}

export function hashKey(table: Table, hash: Hex): Uint8Array {
  return keyOf(table, hash.slice(2));
}

export function namedKey(table: Table, name: string): Uint8Array {
  return keyOf(table, Buffer.from(name).toString('hex'));
}
