import { gcm } from '@noble/ciphers/aes.js';
import { hmac } from '@noble/hashes/hmac.js';
import { pbkdf2 } from '@noble/hashes/pbkdf2.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { base64 } from '@scure/base';
import { nativeBuffer } from '../core/bytes';
import { invalidInput } from '../core/errors';

export const KEY_BYTES = 32;
export const IV_BYTES = 12;
const TAG_BYTES = 16;

// Node's own routines give the same bytes as noble's, several times as fast. A bundler sees no import here.
const native = (globalThis as { process?: Partial<NodeJS.Process> }).process?.getBuiltinModule?.('node:crypto');

export function checkKey(key: Uint8Array): Uint8Array {
  if (key instanceof Uint8Array && key.length === KEY_BYTES) return key;
  throw invalidInput('That is not an encryption key.', `Give a Uint8Array of ${KEY_BYTES} bytes.`);
}

/** AES-256-GCM: the ciphertext, then the tag. */
export function seal(key: Uint8Array, iv: Uint8Array, plaintext: Uint8Array): Uint8Array {
  return gcm(checkKey(key), iv).encrypt(plaintext);
}

/** The plaintext, or undefined if the key is wrong or a byte was changed. */
export function unseal(key: Uint8Array, iv: Uint8Array, sealed: Uint8Array): Uint8Array | undefined {
  checkKey(key);
  if (iv.length !== IV_BYTES || sealed.length < TAG_BYTES) return undefined;
  try {
    if (!native) return gcm(key, iv).decrypt(sealed);
    const decipher = native.createDecipheriv('aes-256-gcm', key, iv).setAuthTag(sealed.subarray(-TAG_BYTES));
    const plaintext = decipher.update(sealed.subarray(0, -TAG_BYTES));
    decipher.final();
    return new Uint8Array(plaintext.buffer, plaintext.byteOffset, plaintext.length);
  } catch {
    return undefined;
  }
}

export function hmacSha256(key: Uint8Array, data: Uint8Array): Uint8Array {
  return native ? new Uint8Array(native.createHmac('sha256', key).update(data).digest()) : hmac(sha256, key, data);
}

export function pbkdf2Sha256(password: Uint8Array, salt: Uint8Array, rounds: number): Uint8Array {
  if (native) return new Uint8Array(native.pbkdf2Sync(password, salt, rounds, KEY_BYTES, 'sha256'));
  return pbkdf2(sha256, password, salt, { c: rounds, dkLen: KEY_BYTES });
}

export function toBase64(bytes: Uint8Array): string {
  return base64.encode(bytes);
}

/** The bytes of padded standard base64, or undefined for any other text. */
export function fromBase64(text: string): Uint8Array | undefined {
  if (text.length % 4 !== 0 || !/^[A-Za-z0-9+/]*={0,2}$/.test(text)) return undefined;
  return nativeBuffer?.from(text, 'base64') ?? Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
}
