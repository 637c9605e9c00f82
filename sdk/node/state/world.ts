import { RLP } from '@ethereumjs/rlp';
import { AntennaError } from '../../core/errors';
import { type Hex, NO_BYTES, fromHex, keccak, toBigInt, toHex } from '../bytes';
import { Cache } from '../cache';
import type { Storage, Write } from '../storage/storage';
import { Table, hashKey, keyOf } from '../storage/tables';
import { EMPTY_ROOT, type SaveNode, Trie } from './trie';
import { type TrieNode, decodeNode } from './trie-node';
import {
  type AccountChange,
  type AccountState,
  EMPTY_ACCOUNT,
  EMPTY_CODE_HASH,
  type StateChanges,
  type StateReader,
  isEmptyAccount,
} from './types';

/** On a fork, marks storage that no longer falls through to the other chain. No slot hashes to it. */
const WIPED_KEY = new Uint8Array(32);

export interface AccountProof extends AccountState {
  accountProof: Hex[];
  storageProof: { value: bigint; proof: Hex[] }[];
}

const trieKey = (key: Hex): Uint8Array => keccak(fromHex(key));

function encodeAccount({ nonce, balance, storageRoot, codeHash }: AccountState): Uint8Array {
  return RLP.encode([nonce, balance, fromHex(storageRoot), fromHex(codeHash)]);
}

function decodeAccount(encoded: Uint8Array | undefined): AccountState | undefined {
  if (!encoded) return undefined;
  const [nonce, balance, root, code] = RLP.decode(encoded) as [Uint8Array, Uint8Array, Uint8Array, Uint8Array];
  return { nonce: toBigInt(nonce), balance: toBigInt(balance), storageRoot: toHex(root), codeHash: toHex(code) };
}

const decodeSlot = (encoded: Uint8Array | undefined): Uint8Array | undefined =>
  encoded && (RLP.decode(encoded) as Uint8Array);

/**
 * Every state that the chain has had, by root. Nothing is pruned.
 *
 * With a `base`, the tries hold only what changed on top of it. Zeros and deleted accounts are then stored rather than
 * removed, or the base's value would show through again.
 */
export class World {
  private readonly nodes = new Cache<string, TrieNode>(16_384);
  private readonly codes = new Cache<Hex, Uint8Array>(512);

  constructor(
    private readonly storage: Storage,
    private readonly base?: StateReader,
  ) {}

  at(root: Hex): StateReader {
    const { base } = this;
    const accounts = this.trie(root);
    const seen = new Cache<Hex, AccountState | false>(4096);
    const stored = (address: Hex): AccountState | undefined =>
      (seen.get(address) ?? seen.set(address, decodeAccount(accounts.get(trieKey(address))) ?? false)) || undefined;

    return {
      account: async (address) => {
        const account = stored(address);
        if (!base) return account;
        if (!account) return base.account(address);
        return isEmptyAccount(account) ? undefined : { ...account, storageRoot: EMPTY_ROOT };
      },
      slot: async (address, key) => {
        const slots = this.trie(stored(address)?.storageRoot ?? EMPTY_ROOT);
        const value = decodeSlot(slots.get(trieKey(key)));
        return value ?? (base && !slots.get(WIPED_KEY) ? base.slot(address, key) : NO_BYTES);
      },
      code: async (address) => {
        const hash = stored(address)?.codeHash;
        return (hash && this.code(hash)) ?? (base ? base.code(address) : NO_BYTES);
      },
    };
  }

  /** The root after `changes`, and the writes that make it readable. */
  apply(root: Hex, changes: StateChanges): { root: Hex; writes: Write[] } {
    const writes: Write[] = [];
    const save: SaveNode = (hash, encoded, node) => {
      writes.push([keyOf(Table.TrieNode, hash), encoded]);
      this.nodes.set(hash, node);
    };

    const accounts = this.trie(root);
    for (const [address, change] of changes) {
      const key = trieKey(address);
      const account = change.account ?? (this.base && EMPTY_ACCOUNT);
      if (!account) {
        accounts.set(key, undefined);
        continue;
      }
      // A fork's readers hide the root of the local storage, so it is looked up again.
      const before = this.base ? (decodeAccount(accounts.get(key)) ?? EMPTY_ACCOUNT) : account;
      const storageRoot = this.applySlots(before.storageRoot, change, save);
      if (change.code?.length) writes.push([hashKey(Table.Code, account.codeHash), change.code]);
      accounts.set(key, encodeAccount({ ...account, storageRoot }));
    }
    return { root: accounts.commit(save), writes };
  }

  prove(root: Hex, address: Hex, keys: readonly Hex[]): AccountProof {
    const accounts = this.trie(root);
    const account = decodeAccount(accounts.get(trieKey(address))) ?? EMPTY_ACCOUNT;
    const slots = this.trie(account.storageRoot);
    const storageProof = keys.map(trieKey).map((key) => ({
      value: toBigInt(decodeSlot(slots.get(key)) ?? NO_BYTES),
      proof: slots.prove(key),
    }));
    return { ...account, accountProof: accounts.prove(trieKey(address)), storageProof };
  }

  private applySlots(root: Hex, { wiped, slots }: AccountChange, save: SaveNode): Hex {
    const trie = this.trie(wiped ? EMPTY_ROOT : root);
    if (wiped && this.base) trie.set(WIPED_KEY, Uint8Array.of(1));
    for (const [key, value] of slots) {
      trie.set(trieKey(key), value.length > 0 || this.base ? RLP.encode(value) : undefined);
    }
    return trie.commit(save);
  }

  private code(hash: Hex): Uint8Array | undefined {
    if (hash === EMPTY_CODE_HASH) return NO_BYTES;
    const cached = this.codes.get(hash);
    if (cached) return cached;
    const stored = this.storage.get(hashKey(Table.Code, hash));
    if (!stored && !this.base) throw damaged(`the code ${hash}`);
    return stored && this.codes.set(hash, new Uint8Array(stored));
  }

  private trie(root: Hex): Trie {
    return new Trie(root, this.loadNode);
  }

  private readonly loadNode = (hash: string): TrieNode => {
    const cached = this.nodes.get(hash);
    if (cached) return cached;
    const stored = this.storage.get(keyOf(Table.TrieNode, hash));
    if (!stored) throw damaged(`the trie node 0x${hash}`);
    return this.nodes.set(hash, decodeNode(new Uint8Array(stored)));
  };
}

export function damaged(missing: string): AntennaError {
  return new AntennaError('DATA_DAMAGED', `The node's storage lacks ${missing}.`, {
    hint: 'Restore the data folder from a backup, or import an exported chain into a new one.',
  });
}
