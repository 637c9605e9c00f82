import { createLock } from '../../core/async';
import type { Message } from '../../events/message';
import { type Hex, asBuffer } from '../bytes';
import { pacer } from '../pacing';
import type { Storage, Write } from '../storage/storage';
import { StoredValue } from '../storage/stored-value';
import { Table, namedKey } from '../storage/tables';
import type { RelayLimits } from './limits';

/** A request that the relay turns down, with its HTTP status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

interface Entry {
  /** Base58. */
  hash: string;
  digest: string;
  sender: string;
  bytes: number;
  /** In milliseconds. */
  receivedAt: number;
}

/** The version of the format is in every key. */
const PREFIX = 'relay/1';
const INDEXES = `${PREFIX}/index/`;
const SWEPT_AT_ONCE = 100;

const bodyKey = (owner: Hex, hash: string): Uint8Array => namedKey(Table.Service, `${PREFIX}/body/${owner}/${hash}`);
const bytesOf = (entries: Entry[]): number => entries.reduce((sum, { bytes }) => sum + bytes, 0);

/** One list of messages for each recipient, in order of arrival. Each change is one durable write. */
export class Mailboxes {
  private readonly changes = createLock();
  private readonly usedBytes: StoredValue<number>;

  constructor(
    private readonly storage: Storage,
    private readonly limits: RelayLimits,
  ) {
    this.usedBytes = new StoredValue(storage, `${PREFIX}/bytes`);
  }

  /** The hashes of what has not expired. */
  list(owner: Hex): string[] {
    return this.live(owner).map(({ hash }) => hash);
  }

  /** A listed message, as JSON text. */
  read(owner: Hex, hash: string): string {
    return asBuffer(this.storage.get(bodyKey(owner, hash)) as Uint8Array).toString();
  }

  /** For a message that has been validated. */
  add(message: Message): Promise<void> {
    const [owner, sender] = [message.recipient?.toLowerCase() as Hex, message.sender?.toLowerCase() as Hex];
    const body = Buffer.from(JSON.stringify(message));
    const entry = { hash: message.hash.base58, digest: message.digest.hex, sender, bytes: body.length };
    return this.changes(async () => {
      const live = this.live(owner);
      // By digest, since anyone can change a message's hash by respelling an address in it.
      if (live.some(({ digest }) => digest === entry.digest)) return;
      if (live.some(({ hash }) => hash === entry.hash)) throw new Refusal(409, 'Another message has this hash.');
      const entries = [...live, { ...entry, receivedAt: Date.now() }];
      this.checkRoom(entries, sender, body.length);
      await this.replace(owner, entries, [bodyKey(owner, entry.hash), body]);
    });
  }

  remove(owner: Hex, hash: string): Promise<void> {
    return this.changes(() =>
      this.replace(
        owner,
        this.live(owner).filter((entry) => entry.hash !== hash),
      ),
    );
  }

  /** Frees the room of what has expired, also in mailboxes that nobody opens. */
  async sweep(signal: AbortSignal): Promise<void> {
    const [end, pace] = [namedKey(Table.Service, `${INDEXES}~`), pacer()];
    for (let start = namedKey(Table.Service, INDEXES); !signal.aborted;) {
      const keys = this.storage.keys({ start, end, limit: SWEPT_AT_ONCE });
      for (const key of keys) {
        const owner = asBuffer(key).subarray(-42).toString() as Hex;
        await this.changes(() => this.replace(owner, this.live(owner)));
        await pace();
        start = Uint8Array.of(...key, 0);
      }
      if (keys.length < SWEPT_AT_ONCE) return;
    }
  }

  private index(owner: Hex): StoredValue<Entry[]> {
    return new StoredValue(this.storage, `${INDEXES}${owner}`);
  }

  private live(owner: Hex): Entry[] {
    const oldest = Date.now() - this.limits.maxAgeSeconds * 1000;
    return (this.index(owner).get() ?? []).filter(({ receivedAt }) => receivedAt > oldest);
  }

  private checkRoom(entries: Entry[], sender: Hex, addedBytes: number): void {
    const { mailboxMessages, mailboxBytes, senderMessages, senderBytes, totalMib } = this.limits;
    const own = entries.filter((entry) => entry.sender === sender);
    if (own.length > senderMessages || bytesOf(own) > senderBytes) {
      throw new Refusal(507, `One sender may keep ${senderMessages} messages or ${senderBytes} bytes in a mailbox.`);
    }
    if (entries.length > mailboxMessages || bytesOf(entries) > mailboxBytes) {
      throw new Refusal(507, `The mailbox is full: it holds ${mailboxMessages} messages or ${mailboxBytes} bytes.`);
    }
    if ((this.usedBytes.get() ?? 0) + addedBytes > totalMib * 1024 * 1024) throw new Refusal(507, 'The relay is full.');
  }

  /** Makes `entries` the whole mailbox, and deletes the bodies of the rest. */
  private async replace(owner: Hex, entries: Entry[], ...added: Write[]): Promise<void> {
    const [before, kept] = [this.index(owner).get() ?? [], new Set(entries.map(({ hash }) => hash))];
    const dropped = before
      .filter(({ hash }) => !kept.has(hash))
      .map(({ hash }): Write => [bodyKey(owner, hash), undefined]);
    if (dropped.length + added.length === 0) return;

    const [indexKey, indexValue] = this.index(owner).toWrite(entries);
    await this.storage.write([
      ...dropped,
      ...added,
      [indexKey, entries.length > 0 ? indexValue : undefined],
      this.usedBytes.toWrite((this.usedBytes.get() ?? 0) - bytesOf(before) + bytesOf(entries)),
    ]);
  }
}
