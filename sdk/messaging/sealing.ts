import { accountOf } from '../chain/connection';
import { AntennaError, invalidInput } from '../core/errors';
import { toAddress, toList, toTxHash } from '../core/inputs';
import { type Json, MAX_JSON_DEPTH, nestsTooDeep } from '../core/json';
import { isRecord, tryJson, utf8 } from '../core/text';
import { sealEnvelope } from '../crypto/envelope';
import { type MessageFields, presentFields } from '../crypto/messages';
import { LIMITS } from './constants';
import type { Context } from './context';
import { currentKey, publicTopicKey } from './keyring';
import { originOf } from './opening';
import { schemaProblems } from './schema-rules';
import type { TopicFacts } from './topic-facts';
import { rulesOf } from './topic-rules';

/** Text, which is sent as `{ text }`, or anything that `JSON.stringify` takes. */
export type Content = string | number | boolean | object;

/** The most JSON whose envelope, with a key version and a MAC, fits `LIMITS.payload`. */
export const MAX_CONTENT_BYTES = 49_000;

function asJson(content: unknown): Json {
  if (nestsTooDeep(content)) {
    throw invalidInput(`The message nests deeper than ${MAX_JSON_DEPTH} levels, or holds itself.`, 'Flatten it.');
  }
  const json = JSON.stringify(content, (name, value: unknown) => {
    if (typeof value !== 'bigint' && (typeof value !== 'number' || Number.isFinite(value))) return value;
    throw invalidInput(`The message's field "${name}" holds a number that JSON cannot carry.`, 'Send it as a string.');
  }) as string | undefined;
  return (tryJson(json ?? '') ?? null) as Json;
}

/** The JSON that goes into the envelope. */
export function composeContent(content: Content, { replyTo, mentions, ...preview }: MessageFields): Json {
  const value = typeof content === 'string' ? { text: content } : asJson(content);
  if (value === null || content === '') throw invalidInput('The message is empty.', 'Give some text or JSON.');

  const fields = presentFields({
    replyTo: replyTo === undefined ? undefined : toTxHash(replyTo),
    replyText: preview.replyText,
    replyAuthor: preview.replyAuthor === undefined ? undefined : toAddress(preview.replyAuthor),
    mentions: mentions?.length
      ? toList(mentions, 'mentions', LIMITS.mentions).map((each) => toAddress(each))
      : undefined,
  });
  if (isRecord(value)) return { ...value, ...fields };
  if (Object.keys(fields).length === 0) return value;
  throw invalidInput('A reply or a mention needs text or a JSON object to go in.', 'Wrap the content in an object.');
}

function checkSize(plaintext: string): string {
  const size = utf8(plaintext).length;
  if (size <= MAX_CONTENT_BYTES) return plaintext;
  throw new AntennaError(
    'MESSAGE_TOO_LARGE',
    `The message is ${size} bytes as JSON; the limit is ${MAX_CONTENT_BYTES}.`,
    {
      hint: 'Split it, or send a link to it.',
    },
  );
}

/** Checks content against the topic's schema and the size limit, and encrypts it with the topic's key. */
export async function sealContent(ctx: Context, topic: TopicFacts, content: Json): Promise<Uint8Array> {
  const plaintext = checkSize(JSON.stringify(content));
  const rules = await rulesOf(ctx, topic.id);
  const problems = rules ? schemaProblems(content, rules) : [];
  if (problems.length > 0) {
    throw new AntennaError('SCHEMA_VIOLATION', `The message breaks the topic's schema: ${problems.join('; ')}.`, {
      hint: `Nothing was sent. See the schema with \`antenna schema topic ${topic.appId} ${topic.id}\`.`,
    });
  }
  if (!topic.isPrivate) return utf8(sealEnvelope(plaintext, publicTopicKey(ctx, topic.id)));

  const { key, version } = await currentKey(ctx, topic);
  const origin = originOf(ctx, topic, accountOf(ctx).address);
  return utf8(sealEnvelope(plaintext, key, { origin, keyVersion: version }));
}
