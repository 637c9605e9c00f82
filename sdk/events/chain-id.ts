// An id is 49 bytes: its kind (1), the network (4), a nonce (20), a hash of its creator or parent (20) and a checksum (4).
import { sha256 } from '@noble/hashes/sha2.js';
import { randomBytes } from '@noble/hashes/utils.js';
import { invalidInput } from '../core/errors';
import { toInteger } from '../core/inputs';
import { Binary } from './binary';

export const IdKind = { Chain: 0x42, Derived: 0x52 } as const;
type IdKind = (typeof IdKind)[keyof typeof IdKind];

export type Nonce = string | Uint8Array;

export function buildId(kind: IdKind, networkId: number | bigint, origin: Binary, nonce?: Nonce): string {
  const body = Binary.concat(
    [kind],
    Binary.fromInt32(toInteger(networkId, 'network id', 0, 2 ** 32 - 1)),
    nonce === undefined ? randomBytes(20) : sha256(new Binary(nonce)).subarray(0, 20),
    origin.hash().subarray(0, 20),
  );
  return Binary.concat(body, body.hash().subarray(0, 4)).hex;
}

/** The bytes of a whole id of this kind, or undefined. */
export function parseId(id: unknown, kind: IdKind): Binary | undefined {
  if (typeof id !== 'string' || !/^0x[0-9a-f]{98}$/i.test(id)) return undefined;
  const bytes = Binary.fromHex(id);
  return bytes[0] === kind && bytes.slice(0, 45).hash().slice(0, 4).equals(bytes.subarray(45)) ? bytes : undefined;
}

export function toChainId(id: unknown): Binary {
  const bytes = parseId(id, IdKind.Chain);
  if (bytes) return bytes;
  const cause = parseId(id, IdKind.Derived) ? 'is a derived one, which names no creator' : 'is mistyped or cut short';
  throw invalidInput(`The event chain's id ${cause}.`, 'An id is 0x42 and 96 more hex digits, with a checksum.');
}

export function networkOf(id: Binary): number {
  return Number(id.slice(1, 5).hex);
}

export function comesFrom(id: Binary, origin: Binary): boolean {
  return id.slice(25, 45).equals(origin.hash().subarray(0, 20));
}
