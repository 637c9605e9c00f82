import { getAddress } from 'ethers';
import { invalidInput } from './errors';
import { quote, utf8 } from './text';

/** The id of an app, topic, schema or deposit. */
export type Id = number | bigint;

/** Checks a whole number against its limits. Digits in a string pass too, since JavaScript callers have them. */
export function toInteger(value: unknown, label: string, min: number, max = Number.MAX_SAFE_INTEGER): number {
  const digits = ['number', 'bigint', 'string'].includes(typeof value) ? String(value).trim() : '';
  if (/^\d+$/.test(digits) && Number(digits) >= min && Number(digits) <= max) return Number(digits);
  const range = max === Number.MAX_SAFE_INTEGER ? `from ${min} up` : `from ${min} to ${max}`;
  throw invalidInput(`${quote(value)} is not a valid ${label}.`, `Give a whole number ${range}.`);
}

export function toId(value: Id, kind: 'app' | 'topic' | 'schema' | 'deposit'): number {
  return toInteger(value, `${kind} id`, 0);
}

/** For ids that other people's contracts hand out, which may fill 256 bits. */
export function toUint256(value: Id | string, label: string): bigint {
  const digits = String(value).trim();
  if (/^\d{1,78}$/.test(digits) && BigInt(digits) < 2n ** 256n) return BigInt(digits);
  throw invalidInput(`${quote(value)} is not a valid ${label}.`, 'Give a whole number from 0 up.');
}

/** The hex digits of what someone pasted, without white space around them or a prefix. */
function pastedDigits(value: unknown): string {
  return typeof value === 'string' ? value.trim().replace(/^0x/i, '') : '';
}

/** The checksummed form. All-lower and all-upper case pass; mixed case must be a right checksum. */
export function toAddress(value: unknown, label = 'address'): string {
  const digits = pastedDigits(value);
  if (!/^[0-9a-f]{40}$/i.test(digits)) {
    throw invalidInput(`${quote(value)} is not a valid ${label}.`, 'Give 0x followed by 40 hex digits.');
  }
  try {
    return getAddress(`0x${digits}`);
  } catch {
    throw invalidInput(
      `The ${label} 0x${digits} has a wrong checksum, so it may hold a typo.`,
      'Copy it again from its source.',
    );
  }
}

export function sameAddress(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function toTxHash(value: unknown): string {
  const digits = pastedDigits(value);
  if (/^[0-9a-f]{64}$/i.test(digits)) return `0x${digits.toLowerCase()}`;
  throw invalidInput(`${quote(value)} is not a transaction hash.`, 'Give 0x followed by 64 hex digits.');
}

const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

/** A secp256k1 key as `0x` and 64 digits. The errors never repeat any of it. */
export function toPrivateKey(value: unknown): string {
  const digits = pastedDigits(value);
  const hint = 'Give 64 hex digits, with or without 0x.';
  if (!/^[0-9a-f]*$/i.test(digits)) throw invalidInput('The private key has characters that are not hex digits.', hint);
  if (digits.length !== 64) throw invalidInput(`The private key has ${digits.length} hex digits.`, hint);
  const scalar = BigInt(`0x${digits}`);
  if (scalar === 0n || scalar >= CURVE_ORDER) {
    throw invalidInput('The private key is outside the range of secp256k1.', 'Check that it was copied whole.');
  }
  return `0x${digits.toLowerCase()}`;
}

/** Checks text against limits in UTF-8 bytes, which is how the contracts count. */
export function toText(value: unknown, label: string, maxBytes: number, minBytes = 0): string {
  if (typeof value !== 'string') throw invalidInput(`The ${label} is not text.`, 'Give a string.');
  if (/\p{Surrogate}/u.test(value)) {
    throw invalidInput(`The ${label} ends in the middle of a character.`, 'Give whole characters only.');
  }
  const size = utf8(value).length;
  if (size < minBytes) throw invalidInput(`The ${label} is empty.`, `Give ${minBytes} to ${maxBytes} bytes of text.`);
  if (size > maxBytes) throw invalidInput(`The ${label} is ${size} bytes; the limit is ${maxBytes}.`, 'Shorten it.');
  return value;
}

/** Checks that `value` is a list within its limits. */
export function toList<Item>(value: readonly Item[], label: string, max: number): readonly Item[] {
  const given: unknown = value;
  if (!Array.isArray(given) || given.length === 0) throw invalidInput(`No ${label} were given.`, 'Give at least one.');
  if (given.length > max) {
    throw invalidInput(
      `${given.length} ${label} were given; the limit is ${max}.`,
      `Split them into groups of ${max}.`,
    );
  }
  return value;
}
