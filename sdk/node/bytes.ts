import { keccak_256 } from '@noble/hashes/sha3.js';

/** Always lower case inside the node, so that equal bytes are equal strings. */
export type Hex = `0x${string}`;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** A `Buffer` over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function toHex(bytes: Uint8Array): Hex {
  return `0x${asBuffer(bytes).toString('hex')}`;
}

/** A plain array, never a `Buffer`: the EVM counts on `slice` making a copy. */
export function fromHex(hex: Hex): Uint8Array {
  return new Uint8Array(Buffer.from(hex.slice(2), 'hex'));
}

export function toQuantity(value: bigint | number): Hex {
  return `0x${value.toString(16)}`;
}

/** Pads on the left to 32 bytes. */
export function toWord(value: Uint8Array | bigint): Hex {
  const digits = typeof value === 'bigint' ? value.toString(16) : toHex(value).slice(2);
  return `0x${digits.padStart(64, '0')}`;
}

export function toBigInt(bytes: Uint8Array): bigint {
  return bytes.length === 0 ? 0n : BigInt(toHex(bytes));
}

export function toNumber(bytes: Uint8Array): number {
  return bytes.reduce((total, byte) => total * 256 + byte, 0);
}

export function keccak(bytes: Uint8Array): Uint8Array {
  return keccak_256(bytes);
}
