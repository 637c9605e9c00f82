import { keccak_256 } from '@noble/hashes/sha3.js';
import { toBeHex, TypedDataEncoder } from 'ethers';
import { hexToBytes } from '../core/bytes';
import { utf8 } from '../core/text';
import { Binary } from './binary';

export interface TypedDomain {
  name: string;
  version: string;
  chainId?: number;
}

export type TypedFields = Record<string, { name: string; type: string }[]>;
export type TypedValue = Record<string, string | number>;

/** What a wallet is asked to sign (EIP-712). */
export interface TypedData {
  domain: TypedDomain;
  types: TypedFields;
  value: TypedValue;
}

/** The fields of one flat struct, written as in Solidity: `uint256 version, address signer`. */
export function struct(name: string, fields: string): TypedFields {
  const parsed = fields.split(', ').map((field) => field.split(' ') as [string, string]);
  return { [name]: parsed.map(([type, fieldName]) => ({ name: fieldName, type })) };
}

const MAX_REMEMBERED = 256;
const constants = new Map<string, Uint8Array>();

/** Domains, types and media types repeat from event to event, and hashing them is most of a digest's cost. */
function constant(key: string, hash: () => Uint8Array): Uint8Array {
  if (constants.size > MAX_REMEMBERED) constants.clear();
  const value = constants.get(key) ?? hash();
  constants.set(key, value);
  return value;
}

const textHash = (text: string): Uint8Array => constant(`text ${text}`, () => keccak_256(utf8(text)));

function encodeField(type: string, value: string | number): Uint8Array {
  if (type === 'string') return textHash(value as string);
  return hexToBytes(typeof value === 'number' ? toBeHex(value, 32) : value.slice(2).padStart(64, '0'));
}

/** The same digest as ethers' `TypedDataEncoder.hash`, which builds a whole encoder for each call. */
export function digestOf({ domain, types, value }: TypedData): Binary {
  const [name, fields] = Object.entries(types)[0] as [string, TypedFields[string]];
  const separator = constant(`domain ${JSON.stringify(domain)}`, () => hexToBytes(TypedDataEncoder.hashDomain(domain)));
  const typeHash = textHash(`${name}(${fields.map((field) => `${field.type} ${field.name}`).join(',')})`);
  const words = fields.map((field) => encodeField(field.type, value[field.name] as string | number));
  return Binary.concat([0x19, 0x01], separator, Binary.concat(typeHash, ...words).hash()).hash();
}
