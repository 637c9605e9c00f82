/* eslint-disable @typescript-eslint/require-await -- the EVM's interface is asynchronous throughout */
import type { AccountFields, StateManagerInterface } from '@ethereumjs/common';
import { Account, type Address, unpadBytes } from '@ethereumjs/util';
import { type Hex, NO_BYTES, fromHex, keccak, toHex } from '../bytes';
import { EMPTY_ROOT } from './trie';
import {
  type AccountChange,
  type AccountState,
  EMPTY_ACCOUNT,
  EMPTY_CODE_HASH,
  type StateChanges,
  type StateReader,
} from './types';

interface Entry extends AccountChange {
  readonly original: AccountState | undefined;
  /** Slots as the reader has them. */
  readonly read: Map<Hex, Uint8Array>;
}

/** What the EVM writes to: changes over a reader, each with its undo. No trie is touched until the block ends. */
export class JournaledState implements StateManagerInterface {
  private readonly entries = new Map<Hex, Entry>();
  private readonly undo: (() => void)[] = [];
  private readonly checkpoints: number[] = [];
  private readonly originals = new Map<string, Uint8Array>();
  private disguised: Hex | undefined;

  /** @param rootOf Only receipts from before Byzantium need it. */
  constructor(
    private readonly reader: StateReader,
    private readonly rootOf: (changes: StateChanges) => Hex = () => EMPTY_ROOT,
  ) {}

  /** Slots as the transaction found them. The EVM asks before each write, and clears this between transactions. */
  readonly originalStorageCache = {
    get: async (address: Address, key: Uint8Array): Promise<Uint8Array> => {
      const name = toHex(address.bytes) + toHex(key);
      const value = this.originals.get(name) ?? (await this.getStorage(address, key));
      this.originals.set(name, value);
      return value;
    },
    clear: (): void => this.originals.clear(),
  };

  changes(): StateChanges {
    return new Map([...this.entries].filter(([, entry]) => isChanged(entry)));
  }

  /** Returns a function that undoes everything from here on, however many checkpoints are open by then. */
  savepoint(): () => void {
    const [depth, length] = [this.checkpoints.length, this.undo.length];
    return () => {
      this.checkpoints.length = depth;
      this.undoTo(length);
      this.originals.clear();
    };
  }

  /** Hides an account's code from the next look at it, which is the check that a sender has none. Calls skip that. */
  passAsWallet(address: Hex): void {
    this.disguised = address;
  }

  async getAccount(address: Address): Promise<Account | undefined> {
    const name = toHex(address.bytes);
    const { account } = this.entries.get(name) ?? (await this.load(name));
    const disguised = this.disguised === name;
    if (disguised) this.disguised = undefined;
    if (!account) return undefined;
    const { nonce, balance, storageRoot, codeHash } = account;
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the factory converts every field to bytes and back
    return new Account(
      nonce,
      balance,
      storageRoot === EMPTY_ROOT ? undefined : fromHex(storageRoot),
      codeHash === EMPTY_CODE_HASH || disguised ? undefined : fromHex(codeHash),
    );
  }

  async putAccount(address: Address, account?: Account): Promise<void> {
    return account ? this.modifyAccountFields(address, account) : this.deleteAccount(address);
  }

  /** Takes the nonce and the balance. The two hashes follow the code and the storage alone. */
  async modifyAccountFields(address: Address, { nonce, balance }: AccountFields): Promise<void> {
    const entry = await this.entry(address);
    const before = entry.account ?? EMPTY_ACCOUNT;
    this.set(entry, 'account', { ...before, nonce: nonce ?? before.nonce, balance: balance ?? before.balance });
  }

  async deleteAccount(address: Address): Promise<void> {
    const entry = await this.entry(address);
    this.wipe(entry);
    this.set(entry, 'code', NO_BYTES);
    this.set(entry, 'account', undefined);
  }

  async getCode(address: Address): Promise<Uint8Array> {
    const { account, code } = await this.entry(address);
    if (!account || account.codeHash === EMPTY_CODE_HASH) return NO_BYTES;
    return code ?? this.reader.code(toHex(address.bytes));
  }

  async getCodeSize(address: Address): Promise<number> {
    return (await this.getCode(address)).length;
  }

  async putCode(address: Address, code: Uint8Array): Promise<void> {
    const entry = await this.entry(address);
    this.set(entry, 'code', code.slice());
    this.set(entry, 'account', { ...(entry.account ?? EMPTY_ACCOUNT), codeHash: toHex(keccak(code)) });
  }

  async getStorage(address: Address, key: Uint8Array): Promise<Uint8Array> {
    const { slots, wiped, read } = await this.entry(address);
    const name = toHex(key);
    const known = slots.get(name) ?? (wiped ? NO_BYTES : read.get(name));
    if (known) return known;
    const value = await this.reader.slot(toHex(address.bytes), name);
    read.set(name, value);
    return value;
  }

  async putStorage(address: Address, key: Uint8Array, value: Uint8Array): Promise<void> {
    const { slots } = await this.entry(address);
    const name = toHex(key);
    const before = slots.get(name);
    this.undo.push(() => (before ? slots.set(name, before) : slots.delete(name)));
    slots.set(name, unpadBytes(value));
  }

  async clearStorage(address: Address): Promise<void> {
    this.wipe(await this.entry(address));
  }

  async checkpoint(): Promise<void> {
    this.checkpoints.push(this.undo.length);
  }

  async commit(): Promise<void> {
    this.checkpoints.pop();
  }

  async revert(): Promise<void> {
    this.undoTo(this.checkpoints.pop() ?? 0);
  }

  async getStateRoot(): Promise<Uint8Array> {
    return fromHex(this.rootOf(this.changes()));
  }

  // Running a transaction needs none of these: another state is another object.
  readonly setStateRoot = unsupported;
  readonly hasStateRoot = unsupported;
  readonly clearCaches = unsupported;
  readonly shallowCopy = unsupported;

  private entry(address: Address): Entry | Promise<Entry> {
    const name = toHex(address.bytes);
    return this.entries.get(name) ?? this.load(name);
  }

  private async load(address: Hex): Promise<Entry> {
    const account = await this.reader.account(address);
    const entry = { original: account, account, code: undefined, wiped: false, slots: new Map(), read: new Map() };
    this.entries.set(address, entry);
    return entry;
  }

  private set<Field extends keyof AccountChange>(entry: AccountChange, field: Field, to: AccountChange[Field]): void {
    const before = entry[field];
    this.undo.push(() => (entry[field] = before));
    entry[field] = to;
  }

  private wipe(entry: Entry): void {
    this.set(entry, 'wiped', true);
    this.set(entry, 'slots', new Map());
    if (entry.account) this.set(entry, 'account', { ...entry.account, storageRoot: EMPTY_ROOT });
  }

  private undoTo(length: number): void {
    while (this.undo.length > length) this.undo.pop()?.();
  }
}

function isChanged({ original, account, code, wiped, slots }: Entry): boolean {
  if (!original || !account) return original !== account;
  return wiped || slots.size > 0 || !!code || original.nonce !== account.nonce || original.balance !== account.balance;
}

function unsupported(): never {
  throw new TypeError('A journaled state stays on the block that it was opened on.');
}
