import { equalBytes } from '@noble/ciphers/utils.js';
import { concatBytes, randomBytes } from '@noble/hashes/utils.js';
import { type Json, nestsTooDeep } from '../core/json';
import { isRecord, tryJson, tryUtf8, utf8 } from '../core/text';
import { fromBase64, hmacSha256, IV_BYTES, seal, toBase64, unseal } from './primitives';

const MAC_BYTES = 15; // 120 bits, which base64 writes without padding.

/** Where a message was posted, and by whom. A MAC ties the ciphertext to all of it. */
export interface Origin {
  chainId: number;
  registry: string;
  topicId: number;
  sender: string;
}

export interface Envelope {
  iv: Uint8Array;
  ciphertext: Uint8Array;
  keyVersion?: number;
  mac?: Uint8Array;
}

/** What a payload turned out to be. */
export type Payload =
  { kind: 'envelope'; envelope: Envelope } | { kind: 'plaintext'; content: Json } | { kind: 'junk' };

function macOf(key: Uint8Array, { iv, ciphertext, keyVersion }: Envelope, origin: Origin): Uint8Array {
  const { chainId, registry, topicId, sender } = origin;
  const context = `${chainId}:${registry}:${topicId}:${sender}:${keyVersion ?? ''}:`.toLowerCase();
  const macKey = hmacSha256(key, utf8('antenna-mac-v1'));
  return hmacSha256(macKey, concatBytes(utf8(context), iv, ciphertext)).subarray(0, MAC_BYTES);
}

/**
 * The version 2 envelope around `plaintext`.
 * @param binding On a private topic: adds the key version `k` and the MAC `m`, which the original client ignores.
 */
export function sealEnvelope(
  plaintext: string,
  key: Uint8Array,
  binding?: { origin: Origin; keyVersion: number },
  iv: Uint8Array = randomBytes(IV_BYTES),
): string {
  const ciphertext = seal(key, iv, utf8(plaintext));
  const fields = { e: true, v: 2, iv: toBase64(iv), ct: toBase64(ciphertext) };
  if (!binding) return JSON.stringify(fields);
  const { origin, keyVersion } = binding;
  return JSON.stringify({ ...fields, k: keyVersion, m: toBase64(macOf(key, { iv, ciphertext, keyVersion }, origin)) });
}

/** Base64, or the list of byte values that the original client also reads. */
function bytesOf(field: unknown): Uint8Array | undefined {
  if (typeof field === 'string') return fromBase64(field);
  return Array.isArray(field) && field.every(Number.isInteger) ? Uint8Array.from(field as number[]) : undefined;
}

export function parsePayload(text: string): Payload {
  const value = tryJson(text);
  if (!isRecord(value) || !value.e) {
    const readable = value !== undefined && value !== null && !nestsTooDeep(value);
    return readable ? { kind: 'plaintext', content: value as Json } : { kind: 'junk' };
  }
  const [iv, ciphertext] = [bytesOf(value.iv), bytesOf(value.ct)];
  if (iv?.length !== IV_BYTES || !ciphertext) return { kind: 'junk' };

  const envelope: Envelope = { iv, ciphertext };
  if (Number.isSafeInteger(value.k)) envelope.keyVersion = value.k as number;
  // A MAC that cannot be parsed must fail, not count as absent.
  if ('m' in value) envelope.mac = bytesOf(value.m) ?? new Uint8Array();
  return { kind: 'envelope', envelope };
}

/** The text inside, or undefined if `key` does not open it. */
export function openEnvelope({ iv, ciphertext }: Envelope, key: Uint8Array): string | undefined {
  const plaintext = unseal(key, iv, ciphertext);
  return plaintext && tryUtf8(plaintext);
}

/** True if the MAC holds for this origin, false if it fails, null if there is none. */
export function isAuthentic(envelope: Envelope, key: Uint8Array, origin: Origin): boolean | null {
  return envelope.mac ? equalBytes(envelope.mac, macOf(key, envelope, origin)) : null;
}

/** Decrypted text as content: its JSON value, else the text itself. Null if it is empty or nests too deep to use. */
export function contentOf(plaintext: string): Json {
  const value = tryJson(plaintext);
  if (value === undefined) return plaintext === '' ? null : plaintext;
  return nestsTooDeep(value) ? null : (value as Json);
}
