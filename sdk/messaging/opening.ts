import { hexToBytes } from '../core/bytes';
import { AntennaError } from '../core/errors';
import type { Json } from '../core/json';
import { isRecord, tryUtf8 } from '../core/text';
import { contentOf, type Envelope, isAuthentic, openEnvelope, type Origin, parsePayload } from '../crypto/envelope';
import type { Context } from './context';
import { type Cursor, toCursor } from './cursor';
import type { Entry } from './history';
import { type Keyring, keyringOf, publicTopicKey, reloadKeyring } from './keyring';
import type { Posted } from './message-logs';
import { type Rule, schemaProblems } from './schema-rules';
import type { TopicFacts } from './topic-facts';

/** Why a message has no content. `forged` is a ciphertext that was made for another sender, topic or chain. */
export type UnreadableReason = 'no-key' | 'corrupt' | 'plaintext' | 'forged';

interface Opened {
  /** Whatever JSON the sender wrote: `{ text }` for a chat message. Null if it cannot be read. */
  content: Json;
  /** `content.text`, or the content itself if that is a string. */
  text: string | null;
  /** On a private topic: whether its MAC ties it to this sender and topic. Null if it has no MAC. */
  authentic: boolean | null;
  reason?: UnreadableReason;
  /** Present only if the content breaks the schema that the topic has now. */
  schemaErrors?: string[];
}

export interface Message extends Opened {
  topicId: number;
  sender: string;
  timestamp: number;
  txHash: string;
  blockNumber: number;
  logIndex: number;
  /** The bytes on chain, in hex. It is not enumerable, so JSON and copies leave it out. */
  readonly payload: string;
}

/** A message read from its topic's history. */
export interface TopicMessage extends Message {
  /** 1 for the topic's first message. */
  sequence: number;
  cursor: Cursor;
}

type Keys = Pick<Keyring, 'keys' | 'current'> | undefined;

function unreadable(reason: UnreadableReason): Opened {
  return { content: null, text: null, authentic: reason === 'forged' ? false : null, reason };
}

function readable(content: Json, authentic: boolean | null): Opened {
  if (content === null) return unreadable('corrupt');
  const text = isRecord(content) ? content.text : content;
  return { content, text: typeof text === 'string' ? text : null, authentic };
}

function openWith(keyring: Keys, envelope: Envelope, origin: Origin | undefined): Opened {
  if (!keyring) return unreadable('no-key');
  const { keys, current } = keyring;
  // The version is only a hint: the original client writes none.
  const hinted = keys.find(({ version }) => version === envelope.keyVersion);
  for (const { key } of hinted ? [hinted, ...keys] : keys) {
    const plaintext = openEnvelope(envelope, key);
    if (plaintext === undefined) continue;
    const authentic = origin ? isAuthentic(envelope, key, origin) : null;
    return authentic === false ? unreadable('forged') : readable(contentOf(plaintext), authentic);
  }
  const holdsItsKey = !(current instanceof AntennaError) && (envelope.keyVersion ?? 0) >= (keys.at(-1)?.version ?? 0);
  return unreadable(holdsItsKey ? 'corrupt' : 'no-key');
}

function open(ctx: Context, topic: TopicFacts, keyring: Keys, { payload, sender }: Posted): Opened {
  const parsed = parsePayload(tryUtf8(hexToBytes(payload)) ?? '');
  if (parsed.kind === 'junk') return unreadable('corrupt');
  if (parsed.kind === 'plaintext') return topic.isPrivate ? unreadable('plaintext') : readable(parsed.content, null);
  return openWith(keyring, parsed.envelope, topic.isPrivate ? originOf(ctx, topic, sender) : undefined);
}

export function originOf({ chainId, addresses }: Context, topic: TopicFacts, sender: string): Origin {
  return { chainId, registry: addresses.registry, topicId: topic.id, sender };
}

async function openAll(ctx: Context, topic: TopicFacts, posts: Posted[]): Promise<Opened[]> {
  if (!topic.isPrivate) {
    const current = { version: 0, key: publicTopicKey(ctx, topic.id) };
    return posts.map((post) => open(ctx, topic, { keys: [current], current }, post));
  }
  if (!ctx.account && !ctx.memory.givenKeys.has(topic.id))
    return posts.map((post) => open(ctx, topic, undefined, post));

  const earlier = ctx.memory.keyrings.get(topic.id);
  const keyring = await keyringOf(ctx, topic);
  const opened = posts.map((post) => open(ctx, topic, keyring, post));
  if (!earlier || opened.every(({ reason }) => reason !== 'no-key' && reason !== 'corrupt')) return opened;

  // A key may have been granted or rotated since the keyring was loaded.
  const reloaded = await reloadKeyring(ctx, topic, earlier);
  return posts.map((post, index) => (opened[index]?.content ? opened[index] : open(ctx, topic, reloaded, post)));
}

/** Decrypts and checks what was posted. No payload makes it throw. */
export async function openMessages(
  ctx: Context,
  topic: TopicFacts,
  posts: Posted[],
  rules: Rule | undefined,
): Promise<Message[]> {
  const opened = posts.length === 0 ? [] : await openAll(ctx, topic, posts);
  return posts.map(({ sender, timestamp, txHash, blockNumber, logIndex, payload }, index) => {
    const { content, ...verdict } = opened[index] ?? unreadable('corrupt');
    const message: Omit<Message, 'payload'> = {
      topicId: topic.id,
      sender,
      content,
      timestamp,
      txHash,
      blockNumber,
      logIndex,
      ...verdict,
    };
    const problems = rules && content !== null ? schemaProblems(content, rules) : [];
    if (problems.length > 0) message.schemaErrors = problems;
    return Object.defineProperty(message, 'payload', { value: `0x${payload}` }) as Message;
  });
}

export async function openEntries(
  ctx: Context,
  topic: TopicFacts,
  entries: Entry[],
  rules: Rule | undefined,
): Promise<TopicMessage[]> {
  const messages = await openMessages(ctx, topic, entries, rules);
  return entries.map((entry, index) =>
    Object.assign(messages[index] as Message, { sequence: entry.sequence, cursor: toCursor(topic.id, entry) }),
  );
}
