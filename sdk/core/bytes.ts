import { hex } from '@scure/base';
import { invalidInput } from './errors';
import { quote } from './text';

/** Node's Buffer converts several times as fast as anything portable. Browsers have none. */
export const nativeBuffer = (globalThis as { Buffer?: BufferConstructor }).Buffer;

/** Lower-case hex with `0x`. */
export function bytesToHex(bytes: Uint8Array): string {
  return `0x${hex.encode(bytes)}`;
}

/** Takes hex with or without `0x`. */
export function hexToBytes(text: string): Uint8Array {
  const digits = text.trim().replace(/^0x/i, '');
  if (digits.length % 2 !== 0 || /[^0-9a-f]/i.test(digits)) {
    throw invalidInput(`${quote(text)} is not hex.`, 'Give an even number of hex digits, with or without 0x.');
  }
  return nativeBuffer ? new Uint8Array(nativeBuffer.from(digits, 'hex')) : hex.decode(digits.toLowerCase());
}

export function toBytes(value: string | Uint8Array): Uint8Array {
  return typeof value === 'string' ? hexToBytes(value) : value;
}
