import { type Hex, toHex } from '../bytes';
import { Cache } from '../cache';
import type { Receipt } from '../execution/receipt';
import type { Rules } from '../execution/rules';
import { damaged } from '../state/world';
import type { Storage, Write } from '../storage/storage';
import { StoredValue } from '../storage/stored-value';
import { Table, hashKey, heightDigits, keyOf, parsePosition, positionDigits } from '../storage/tables';
import type { SealedBlock } from './block-builder';
import { encodeBlock } from './encoding';
import { indexWrites } from './log-index';
import { StoredBlock, decodeReceiptRecord, encodeBlockRecord, encodeReceiptRecord } from './records';

export interface TransactionPosition {
  block: StoredBlock;
  index: number;
}

const headOf = (storage: Storage): StoredValue<number> => new StoredValue(storage, 'head', Table.Meta);

/** All that committing a block writes. */
export function blockWrites(storage: Storage, hash: Hex, sealed: SealedBlock): Write[] {
  const { parts, receipts } = sealed;
  const height = Number(sealed.header.number);
  const digits = heightDigits(height);
  const writes: Write[] = [
    ...sealed.stateWrites,
    [keyOf(Table.Block, digits), encodeBlockRecord(hash, parts)],
    [hashKey(Table.BlockHeight, hash), Buffer.from(digits, 'hex')],
    headOf(storage).toWrite(height),
  ];
  if (parts.sidecar) writes.push([keyOf(Table.Sidecar, digits), parts.sidecar]);
  receipts.forEach((receipt, index) => {
    const position = positionDigits(height, index);
    writes.push(
      [keyOf(Table.Transaction, position), parts.transactions[index]],
      [keyOf(Table.Receipt, position), encodeReceiptRecord(receipt)],
      [hashKey(Table.TransactionPosition, receipt.transactionHash), Buffer.from(position, 'hex')],
    );
    for (const write of indexWrites(position, receipt.logs)) writes.push(write);
  });
  return writes;
}

/** Blocks, transactions and receipts. Nothing past `head` is shown, so a block that is being written stays hidden. */
export class BlockStore {
  private readonly recent = new Cache<number, StoredBlock>(1024);
  private newest: StoredBlock;

  constructor(
    private readonly storage: Storage,
    private readonly rules: Rules,
    /** Zero, or on a fork the block that it starts from. */
    readonly firstHeight: number,
  ) {
    this.newest = this.load(headOf(storage).get() ?? firstHeight);
  }

  get head(): StoredBlock {
    return this.newest;
  }

  /** Shows the next block, once it has been written. */
  advance(): StoredBlock {
    return (this.newest = this.load(this.newest.number + 1));
  }

  byHeight(height: number): StoredBlock | undefined {
    return height >= this.firstHeight && height <= this.head.number ? this.load(height) : undefined;
  }

  byHash(hash: Hex): StoredBlock | undefined {
    const height = this.storage.get(hashKey(Table.BlockHeight, hash));
    return height && this.byHeight(Number(toHex(height)));
  }

  /** For a height that is known to exist. */
  load(height: number): StoredBlock {
    const cached = this.recent.get(height);
    return cached ?? this.recent.set(height, new StoredBlock(this.read(Table.Block, heightDigits(height)), this.rules));
  }

  find(transactionHash: Hex): TransactionPosition | undefined {
    const stored = this.storage.get(hashKey(Table.TransactionPosition, transactionHash));
    if (!stored) return undefined;
    const [height, index] = parsePosition(toHex(stored).slice(2));
    const block = this.byHeight(height);
    return block && { block, index };
  }

  transaction({ block, index }: TransactionPosition): Uint8Array {
    return this.read(Table.Transaction, positionDigits(block.number, index));
  }

  receipt({ block, index }: TransactionPosition): Receipt {
    return decodeReceiptRecord(this.read(Table.Receipt, positionDigits(block.number, index)));
  }

  positions(block: StoredBlock): TransactionPosition[] {
    return Array.from({ length: block.transactionCount }, (_, index) => ({ block, index }));
  }

  sidecar(block: StoredBlock): Uint8Array | undefined {
    return this.storage.get(keyOf(Table.Sidecar, heightDigits(block.number)));
  }

  /** The block as `importBlock` takes it, or without its sidecar as Ethereum has it. */
  encode(block: StoredBlock, { withSidecar = true } = {}): Uint8Array {
    const transactions = this.positions(block).map((position) => this.transaction(position));
    return encodeBlock({ ...block.parts, transactions, sidecar: withSidecar ? this.sidecar(block) : undefined });
  }

  private read(table: Table, digits: string): Uint8Array {
    const stored = this.storage.get(keyOf(table, digits));
    if (!stored) throw damaged(`a part of block ${parsePosition(digits)[0]}`);
    // A user's storage may hand out a `Buffer`, whose slices are not copies.
    return new Uint8Array(stored.buffer, stored.byteOffset, stored.length);
  }
}
