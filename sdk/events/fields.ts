import { AntennaError, invalidInput } from '../core/errors';
import { isRecord } from '../core/text';
import { Binary } from './binary';

const DECODERS = {
  hex: (text: string) => Binary.fromHex(text),
  base58: (text: string) => Binary.fromBase58(text),
  base64: (text: string) => Binary.fromBase64(text),
};

/** The last millisecond that a `Date` can hold. */
const MAX_TIMESTAMP = 8.64e15;

export function damaged(label: string, cause: string): AntennaError {
  return new AntennaError('DAMAGED', `${label} ${cause}.`, { hint: 'Get a good copy from whoever wrote it.' });
}

export function isAddressText(value: unknown): value is string {
  return typeof value === 'string' && /^0x[0-9a-fA-F]{40}$/.test(value);
}

export function isTimestamp(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= MAX_TIMESTAMP;
}

/** For a hash that a caller gives as hex or as bytes. */
export function toHash(value: string | Uint8Array, label: string, hint = 'Give a hash, as bytes or as hex.'): Binary {
  const bytes = typeof value === 'string' ? Binary.fromHex(value) : value;
  if (bytes instanceof Uint8Array && bytes.length === 32) return new Binary(bytes);
  throw invalidInput(`The ${label} is not 32 bytes.`, hint);
}

/** Reads somebody else's JSON. Each error names the record and the field, and repeats nothing of its content. */
export class Fields {
  readonly values: Record<string, unknown>;

  constructor(
    json: unknown,
    readonly label: string,
  ) {
    if (!isRecord(json)) throw damaged(label, 'is not a JSON object');
    this.values = json;
  }

  /** Undefined for a field that is absent or null. */
  optional<Value>(name: string, read: (name: string) => Value): Value | undefined {
    return (this.values[name] ?? undefined) === undefined ? undefined : read(name);
  }

  requiredIf<Value>(isRequired: boolean, name: string, read: (name: string) => Value): Value | undefined {
    return isRequired ? read(name) : this.optional(name, read);
  }

  text(name: string, maxBytes: number): string {
    const value = this.values[name];
    // Half a character has no UTF-8, so two different strings would hash the same.
    if (typeof value !== 'string' || /\p{Surrogate}/u.test(value)) throw this.wrong(name, 'text');
    if (value.length > maxBytes || new Binary(value).length > maxBytes) throw this.tooLarge(name, `${maxBytes} bytes`);
    return value;
  }

  bytes(name: string, encoding: keyof typeof DECODERS, maxBytes: number): Binary {
    const value = this.values[name];
    if (typeof value !== 'string') throw this.wrong(name, encoding);
    const bytes = value.length > 2 * maxBytes + 2 ? undefined : this.decode(name, value, encoding);
    if (!bytes || bytes.length > maxBytes) throw this.tooLarge(name, `${maxBytes} bytes`);
    return bytes;
  }

  hash(name: string, encoding: 'hex' | 'base58' = 'hex'): Binary {
    const bytes = this.bytes(name, encoding, 32);
    if (bytes.length !== 32) throw this.wrong(name, 'a hash of 32 bytes');
    return bytes;
  }

  /** As it is spelled: the spelling is part of what is hashed. */
  address(name: string): string {
    const value = this.values[name];
    if (!isAddressText(value)) throw this.wrong(name, 'an address');
    return value;
  }

  timestamp(name: string): number {
    const value = this.values[name];
    if (!isTimestamp(value)) throw this.wrong(name, 'a time in whole milliseconds');
    return value;
  }

  list(name: string, maxLength: number): unknown[] {
    const value = this.values[name];
    if (!Array.isArray(value)) throw this.wrong(name, 'a list');
    if (value.length > maxLength) throw this.tooLarge(name, `${maxLength} entries`);
    return value;
  }

  version(expected: number, fallback?: number): void {
    const version = this.values.version ?? fallback;
    if (version === expected) return;
    const given = typeof version === 'number' ? `version ${version}` : 'no version';
    throw damaged(this.label, `has ${given}, and only version ${expected} is known`);
  }

  private decode(name: string, text: string, encoding: keyof typeof DECODERS): Binary {
    try {
      return DECODERS[encoding](text);
    } catch {
      throw this.wrong(name, encoding);
    }
  }

  private wrong(name: string, expected: string): AntennaError {
    return damaged(this.label, name in this.values ? `has a "${name}" that is not ${expected}` : `has no "${name}"`);
  }

  private tooLarge(name: string, limit: string): AntennaError {
    return new AntennaError('TOO_LARGE', `${this.label} has a "${name}" over the limit of ${limit}.`, {
      hint: 'Keep large content elsewhere, and record its hash.',
    });
  }
}
