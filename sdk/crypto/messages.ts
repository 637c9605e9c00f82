import type { Json } from '../core/json';
import { contentOf, openEnvelope, parsePayload, sealEnvelope } from './envelope';

/** The optional fields of the default message schema. */
export interface MessageFields {
  /** The transaction hash of the message that this one answers. */
  replyTo?: string;
  replyText?: string;
  replyAuthor?: string;
  mentions?: string[];
}

/** The fields that are set, in the order that the original client writes them. */
export function presentFields({ replyTo, replyText, replyAuthor, mentions }: MessageFields): Record<string, Json> {
  const fields = Object.entries({ replyTo, replyText, replyAuthor, mentions });
  return Object.fromEntries(fields.flatMap(([name, value]) => (value?.length ? [[name, value]] : [])));
}

/** Wraps any text in an envelope. */
export function encrypt(plaintext: string, key: Uint8Array): string {
  return sealEnvelope(plaintext, key);
}

/** The text inside an envelope, or null if it cannot be opened. Unencrypted JSON comes back as it is. */
export function decrypt(payload: string, key: Uint8Array): string | null {
  const parsed = parsePayload(payload);
  if (parsed.kind === 'envelope') return openEnvelope(parsed.envelope, key) ?? null;
  return parsed.kind === 'plaintext' ? payload : null;
}

/** An envelope around `{ text, ...fields }`. */
export function encryptMessage(text: string, key: Uint8Array, fields: MessageFields = {}): string {
  return encrypt(JSON.stringify({ text, ...presentFields(fields) }), key);
}

/** The content of an envelope, or null. It checks no MAC: `readMessages` does, since it knows the sender. */
export function decryptMessage(payload: string, key: Uint8Array): Json {
  return contentOf(decrypt(payload, key) ?? '');
}
