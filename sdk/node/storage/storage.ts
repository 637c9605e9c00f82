import { type AntennaError, hasCode } from '../../core/errors';

/** Sets a key, or removes it when the value is undefined. */
export type Write = readonly [key: Uint8Array, value: Uint8Array | undefined];

export interface KeyRange {
  start: Uint8Array;
  /** Not included. */
  end: Uint8Array;
  limit: number;
}

export const MAX_KEY_BYTES = 255;

/** An ordered key-value store: all that the node needs of a database. Keys have 1 to 255 bytes. */
export interface Storage {
  /** The caller may keep the result, but not change it. */
  get(key: Uint8Array): Uint8Array | undefined;
  /** The keys in a range, in byte order. */
  keys(range: KeyRange): Uint8Array[];
  /** Applies every write, in order, or none. Resolves once they are durable and `get` sees them. */
  write(batch: readonly Write[]): Promise<void>;
  close(): Promise<void>;
}

/** Refuses a batch before any of it is applied. */
export function checkKeys(batch: readonly Write[]): void {
  if (batch.some(([key]) => key.length === 0 || key.length > MAX_KEY_BYTES)) {
    throw new RangeError(`A storage key must have 1 to ${MAX_KEY_BYTES} bytes.`);
  }
}

/** The same storage, which also tells `onFailure` of each write that fails with the code `STORAGE_FAILED`. */
export function watchWrites(storage: Storage, onFailure: (failure: AntennaError) => void): Storage {
  return {
    get: (key) => storage.get(key),
    keys: (range) => storage.keys(range),
    close: () => storage.close(),
    write: (batch) =>
      storage.write(batch).catch((error: unknown) => {
        if (hasCode(error, 'STORAGE_FAILED')) onFailure(error);
        throw error;
      }),
  };
}
