import { createLock } from '../../core/async';
import type { AnchorInfo, AnchorRecord, AnchorStatus, UnconfirmedAnchor } from '../../appchain/types';
import { asBuffer } from '../bytes';
import type { Storage, Write } from '../storage/storage';
import { StoredValue } from '../storage/stored-value';
import { Table, heightDigits, namedKey } from '../storage/tables';

/** What the node last learned from the contract. */
export interface Progress extends Pick<AnchorStatus, 'anchored' | 'verified' | 'finalized' | 'mismatch'> {
  /** How many anchors lie at or below `verified`. */
  count: number;
  /** Of the chain that holds the contract. */
  chainId: number | null;
}

const START: Progress = { count: 0, anchored: 0, verified: 0, finalized: 0, mismatch: null, chainId: null };
const LAST_HEIGHT = 2 ** 48 - 1;

/** One contract's anchors, by height: the confirmed ones up to `verified`, and above them those still to be posted. */
export class AnchorJournal {
  private readonly stored: StoredValue<Progress>;
  private readonly writes = createLock();

  constructor(
    private readonly storage: Storage,
    private readonly name: string,
  ) {
    this.stored = new StoredValue(storage, name);
  }

  get progress(): Progress {
    return this.stored.get() ?? START;
  }

  /** The anchor that covers a block, or is meant to. */
  covering(block: number): AnchorInfo | undefined {
    const [key] = this.keysIn(block, LAST_HEIGHT, 1);
    const value = key && this.storage.get(key);
    return value && (JSON.parse(asBuffer(value).toString()) as AnchorInfo);
  }

  update(changes: Partial<Progress>): Promise<void> {
    return this.writes(async () => {
      const next = { ...this.progress, ...changes };
      if (JSON.stringify(next) !== JSON.stringify(this.progress)) await this.stored.set(next);
    });
  }

  /** Does nothing if the block has been anchored meanwhile. */
  note(anchor: UnconfirmedAnchor): Promise<void> {
    return this.writes(async () => {
      if (anchor.blockNumber > this.progress.verified) await this.storage.write([this.toWrite(anchor)]);
    });
  }

  /** Records the contract's next anchor, in place of whatever was planned for its blocks. */
  confirm(record: AnchorRecord): Promise<void> {
    return this.writes(() => {
      const { firstBlock, blockNumber } = record;
      const planned = this.covering(blockNumber);
      const txHash = planned?.blockNumber === blockNumber ? planned.txHash : null;
      return this.storage.write([
        ...this.keysIn(firstBlock, blockNumber, blockNumber - firstBlock + 1).map((key): Write => [key, undefined]),
        this.toWrite({ status: 'Confirmed', txHash, ...record }),
        this.stored.toWrite({ ...this.progress, count: this.progress.count + 1, verified: blockNumber }),
      ]);
    });
  }

  /** The last confirmed anchor is gone from the contract, so it is to be posted again. */
  retract({ firstBlock, blockNumber }: AnchorRecord): Promise<void> {
    return this.writes(() => {
      const { count, finalized } = this.progress;
      const verified = firstBlock - 1;
      const txHash = this.covering(blockNumber)?.txHash ?? null;
      return this.storage.write([
        this.toWrite({ status: 'Pending', blockNumber, txHash }),
        this.stored.toWrite({ ...this.progress, count: count - 1, verified, finalized: Math.min(finalized, verified) }),
      ]);
    });
  }

  private keysIn(first: number, last: number, limit: number): Uint8Array[] {
    if (first > LAST_HEIGHT) return [];
    return this.storage.keys({ start: this.keyAt(first), end: this.keyAt(last, '~'), limit });
  }

  private keyAt(height: number, suffix = ''): Uint8Array {
    return namedKey(Table.Service, `${this.name}/${heightDigits(height)}${suffix}`);
  }

  private toWrite(anchor: AnchorInfo): Write {
    return [this.keyAt(anchor.blockNumber), Buffer.from(JSON.stringify(anchor))];
  }
}
