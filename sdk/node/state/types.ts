import { KECCAK256_NULL_S } from '@ethereumjs/util';
import type { Hex } from '../bytes';
import { EMPTY_ROOT } from './trie';

export interface AccountState {
  readonly nonce: bigint;
  readonly balance: bigint;
  readonly storageRoot: Hex;
  readonly codeHash: Hex;
}

export const EMPTY_CODE_HASH: Hex = KECCAK256_NULL_S;

export const EMPTY_ACCOUNT: AccountState = {
  nonce: 0n,
  balance: 0n,
  storageRoot: EMPTY_ROOT,
  codeHash: EMPTY_CODE_HASH,
};

export function isEmptyAccount({ nonce, balance, codeHash }: AccountState): boolean {
  return nonce === 0n && balance === 0n && codeHash === EMPTY_CODE_HASH;
}

/** The state after one block. It may live on disk, on another thread or on another chain. */
export interface StateReader {
  account(address: Hex): Promise<AccountState | undefined>;
  /** Without leading zeros, so zero has no bytes. `key` has 32 bytes. */
  slot(address: Hex, key: Hex): Promise<Uint8Array>;
  code(address: Hex): Promise<Uint8Array>;
}

export interface AccountChange {
  /** Undefined if it was deleted. Its storage root is out of date until the change is applied. */
  account: AccountState | undefined;
  /** Set if the code changed. */
  code: Uint8Array | undefined;
  /** Whether the earlier storage is gone. */
  wiped: boolean;
  slots: Map<Hex, Uint8Array>;
}

export type StateChanges = ReadonlyMap<Hex, Readonly<AccountChange>>;
