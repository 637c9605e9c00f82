import { AntennaError, invalidInput } from '../core/errors';
import { toText } from '../core/inputs';
import { MAX_JSON_DEPTH, nestsTooDeep } from '../core/json';
import { quote, tryJson, tryUtf8 } from '../core/text';
import { Binary } from './binary';
import { damaged, type Fields } from './fields';

export const MAX_DATA_BYTES = 16 * 1024 * 1024;
export const MAX_LABEL_BYTES = 255;

export interface Content {
  mediaType: string;
  data: Binary;
}

const isJsonType = (mediaType: string): boolean => /^application\/([\w.-]+\+)?json\s*(;|$)/i.test(mediaType);

/** `JSON.stringify`, which refuses what it would otherwise change or drop without a word. */
export function toJsonText(value: unknown, label: string): string {
  if (nestsTooDeep(value)) {
    throw invalidInput(`The ${label} nests deeper than ${MAX_JSON_DEPTH} levels, or holds itself.`, 'Flatten it.');
  }
  const json = JSON.stringify(value, (name, inner: unknown) => {
    if (typeof inner !== 'bigint' && (typeof inner !== 'number' || Number.isFinite(inner))) return inner;
    throw invalidInput(`The field ${quote(name)} holds a number that JSON cannot carry.`, 'Give it as a string.');
  }) as string | undefined;
  if (json === undefined) throw invalidInput(`No ${label} was given.`, 'Give text, bytes or JSON.');
  return json;
}

function encode(data: unknown, mediaType: string | undefined): Content {
  if (typeof data === 'string') return { mediaType: mediaType ?? 'text/plain', data: new Binary(data) };
  if (data instanceof Uint8Array) return { mediaType: mediaType ?? 'application/octet-stream', data: new Binary(data) };
  if (mediaType !== undefined && !isJsonType(mediaType)) {
    throw invalidInput(
      `An object cannot be written as ${quote(mediaType)}.`,
      'Give text or bytes, or use application/json.',
    );
  }
  return { mediaType: mediaType ?? 'application/json', data: new Binary(toJsonText(data, 'data')) };
}

/** Text, bytes or JSON, each with its usual media type unless one is given. */
export function toContent(data: unknown, mediaType?: string): Content {
  const content = encode(data, mediaType === undefined ? undefined : toText(mediaType, 'media type', MAX_LABEL_BYTES));
  if (content.data.length <= MAX_DATA_BYTES) return content;
  throw new AntennaError('TOO_LARGE', `The data is ${content.data.length} bytes; the limit is ${MAX_DATA_BYTES}.`, {
    hint: 'Keep it elsewhere, and record its hash.',
  });
}

export function readContent(fields: Fields): Content {
  return { mediaType: fields.text('mediaType', MAX_LABEL_BYTES), data: fields.bytes('data', 'base64', MAX_DATA_BYTES) };
}

/** JSON as its value, other text as a string, and anything else as bytes. */
export function parseContent({ mediaType, data }: Content): unknown {
  const text = mediaType === 'application/octet-stream' ? undefined : tryUtf8(data);
  if (!isJsonType(mediaType)) return text ?? data;
  const value = tryJson(text ?? '');
  if (value === undefined) throw damaged('The data', 'is not the JSON that its media type says');
  return value;
}
