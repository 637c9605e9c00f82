import { invalidInput } from './errors';

const encoder = new TextEncoder();
const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** The text of `bytes`, or undefined if they are not UTF-8. */
export function tryUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/** The value of `text`, or undefined if it is not JSON. */
export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== undefined)) return 'utf-16be';
  return 'utf-8';
}

/**
 * Reads a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
 * @param label Names the file in an error.
 */
export function decodeText(bytes: Uint8Array, label: string): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    throw invalidInput(`${label} is neither UTF-8 nor UTF-16 text.`, 'Save it as UTF-8.');
  }
}

// Controls move the cursor or start escape sequences; the bidirectional overrides reorder what is around them.
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Spells out every character that could steer a terminal, line breaks included, as `\uXXXX`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function shortAddress(address: string): string {
  return `${address.slice(0, 6)}…${address.slice(-4)}`;
}

const QUOTE_LIMIT = 66;

/** `String` throws on parsed JSON that has a `toString` field. */
function spelled(value: unknown): string {
  try {
    return String(value);
  } catch {
    return '{...}';
  }
}

/** Repeats what a user typed, for an error: short, harmless to a terminal, and never something shaped like a key. */
export function quote(value: unknown): string {
  const text = hideKeys(spelled(value));
  return `"${printable(text.length > QUOTE_LIMIT ? `${text.slice(0, QUOTE_LIMIT)}...` : text)}"`;
}

/** Blanks runs of hex digits that are too long for an address, since a key typed in the wrong place looks like that. */
export function hideKeys(text: string): string {
  return text.replace(/(0x)?[0-9a-f]{48,}/gi, '<hidden>');
}

/** The candidate that `typed` is most likely a slip for, if any is close. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  const slack = Math.max(2, typed.length / 3);
  return [...candidates]
    .filter((candidate) => Math.abs(candidate.length - typed.length) <= slack)
    .map((candidate) => ({ candidate, distance: editDistance(typed.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ distance }) => distance <= slack)
    .sort((a, b) => a.distance - b.distance)[0]?.candidate;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    let [diagonal, left] = [i, i + 1];
    row = row.map((above, j) => {
      if (j > 0) left = Math.min(above + 1, left + 1, diagonal + Number(from[i] !== to[j - 1]));
      diagonal = above;
      return left;
    });
  }
  return row[to.length] ?? 0;
}
