import { keccak_256 } from '@noble/hashes/sha3.js';
import { base58, base64 } from '@scure/base';
import { bytesToHex, hexToBytes, nativeBuffer } from '../core/bytes';
import { invalidInput } from '../core/errors';
import { quote, utf8 } from '../core/text';
import { fromBase64 } from '../crypto/primitives';

/** Base58 takes quadratic time. */
export const MAX_BASE58_BYTES = 2048;

type Source = string | number | ArrayLike<number> | Iterable<number> | ArrayBufferLike;

function notBase58(): Error {
  return invalidInput(`That is not base58 of at most ${MAX_BASE58_BYTES} bytes.`, 'Check it, or use base64.');
}

/** Bytes that know their encodings and their hash. A string stands for its UTF-8. */
export class Binary extends Uint8Array {
  constructor(source: Source = 0, byteOffset?: number, length?: number) {
    // One call covers all of Uint8Array's overloads, which `subarray` and `map` use.
    super((typeof source === 'string' ? utf8(source) : source) as ArrayBuffer, byteOffset, length);
  }

  static override from(source: string | ArrayLike<number> | Iterable<unknown>): Binary {
    return new Binary(source as Source);
  }

  static fromBase58(text: string): Binary {
    try {
      return new Binary(base58.decode(text));
    } catch {
      throw notBase58();
    }
  }

  /** With or without padding. */
  static fromBase64(text: string): Binary {
    const bytes = fromBase64(text.padEnd(Math.ceil(text.length / 4) * 4, '='));
    if (bytes) return new Binary(bytes);
    throw invalidInput(`${quote(text.slice(0, 70))} is not base64.`, 'Give standard base64, with no spaces.');
  }

  /** With or without `0x`. */
  static fromHex(text: string): Binary {
    return new Binary(hexToBytes(text));
  }

  static fromMultibase(text: string): Binary {
    if (text.startsWith('z')) return Binary.fromBase58(text.slice(1));
    if (/^m/i.test(text)) return Binary.fromBase64(text.slice(1));
    if (/^f/i.test(text)) return Binary.fromHex(text.slice(1));
    throw invalidInput(`${quote(text.slice(0, 1))} is not a known multibase prefix.`, 'Use z, m, M, f or F.');
  }

  /** Big-endian. It keeps the low 16 bits. */
  static fromInt16(value: number): Binary {
    return new Binary([value >> 8, value]);
  }

  /** Big-endian. It keeps the low 32 bits. */
  static fromInt32(value: number): Binary {
    return new Binary([value >> 24, value >> 16, value >> 8, value]);
  }

  static concat(...parts: ArrayLike<number>[]): Binary {
    const joined = new Binary(parts.reduce((total, { length }) => total + length, 0));
    parts.reduce((offset, part) => (joined.set(part, offset), offset + part.length), 0);
    return joined;
  }

  get base58(): string {
    if (this.length > MAX_BASE58_BYTES) throw notBase58();
    return base58.encode(this);
  }

  get base64(): string {
    return nativeBuffer?.from(this.buffer, this.byteOffset, this.length).toString('base64') ?? base64.encode(this);
  }

  /** With `0x`. */
  get hex(): `0x${string}` {
    return bytesToHex(this) as `0x${string}`;
  }

  get hexRaw(): string {
    return this.hex.slice(2);
  }

  /** Keccak-256. */
  hash(): Binary {
    return new Binary(keccak_256(this));
  }

  equals(other: Uint8Array | undefined): boolean {
    return other?.length === this.length && this.every((byte, index) => byte === other[index]);
  }

  override slice(start?: number, end?: number): Binary {
    return new Binary(this.subarray(start, end));
  }

  /** As UTF-8 text. Different bytes can give the same text, so compare with `equals`. */
  override toString(): string {
    return new TextDecoder().decode(this);
  }
}
