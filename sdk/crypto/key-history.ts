import { aeskw } from '@noble/ciphers/aes.js';
import { randomBytes } from '@noble/hashes/utils.js';
import { bytesToHex } from '../core/bytes';
import { utf8 } from '../core/text';
import { hmacSha256, KEY_BYTES } from './primitives';

/** What the chain keeps about each key that a topic has had. */
export interface KeyRecord {
  version: number;
  commitment: string;
  /** The key before this one, wrapped under this one. Empty for the first. */
  previousKey: Uint8Array;
}

export interface VersionedKey {
  version: number;
  key: Uint8Array;
}

export function newTopicKey(): Uint8Array {
  return randomBytes(KEY_BYTES);
}

/** Names a key in public without revealing it. */
export function commitmentTo(key: Uint8Array, topicId: number): string {
  return bytesToHex(hmacSha256(key, utf8(`antenna-key-commitment-v1:${topicId}`)));
}

function historyCipher(key: Uint8Array): ReturnType<typeof aeskw> {
  return aeskw(hmacSha256(key, utf8('antenna-key-history-v1')));
}

export function wrapPreviousKey(previous: Uint8Array, next: Uint8Array): Uint8Array {
  return historyCipher(next).encrypt(previous);
}

function unwrapPreviousKey(wrapped: Uint8Array, next: Uint8Array): Uint8Array | undefined {
  try {
    const previous = historyCipher(next).decrypt(wrapped);
    return previous.length === KEY_BYTES ? previous : undefined;
  } catch {
    return undefined;
  }
}

/**
 * `key` and every earlier key that it unlocks, newest first. Empty if no record commits to `key`.
 * @param records Oldest first.
 */
export function unlockHistory(key: Uint8Array, topicId: number, records: readonly KeyRecord[]): VersionedKey[] {
  const unlocked: VersionedKey[] = [];
  let next: Uint8Array | undefined = key;
  for (const record of [...records].reverse()) {
    if (!next || record.commitment !== commitmentTo(next, topicId)) continue;
    unlocked.push({ version: record.version, key: next });
    next = unwrapPreviousKey(record.previousKey, next);
  }
  // The oldest record may wrap a key from before commitments, which the original client made.
  if (next && unlocked.length > 0) unlocked.push({ version: 0, key: next });
  return unlocked;
}
