import { asBuffer } from '../bytes';
import type { Storage, Write } from './storage';
import { Table, namedKey } from './tables';

/** A named JSON value in storage. */
export class StoredValue<Value> {
  private readonly key: Uint8Array;

  constructor(
    private readonly storage: Storage,
    name: string,
    table: Table = Table.Service,
  ) {
    this.key = namedKey(table, name);
  }

  get(): Value | undefined {
    const stored = this.storage.get(this.key);
    return stored && (JSON.parse(asBuffer(stored).toString()) as Value);
  }

  set(value: Value): Promise<void> {
    return this.storage.write([this.toWrite(value)]);
  }

  /** For setting it together with other writes. */
  toWrite(value: Value): Write {
    return [this.key, Buffer.from(JSON.stringify(value))];
  }
}
