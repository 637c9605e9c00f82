import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { open } from 'lmdb';
import { AntennaError, hasCode, invalidInput, messageOf } from '../../core/errors';
import { isRecord } from '../../core/text';
import { asBuffer } from '../bytes';
import { lockFolder } from './folder-lock';
import { type Storage, checkKeys } from './storage';

const DATABASE_FILE = 'chain.mdb';

/** For work that only reads: a mistyped folder would otherwise pass for a chain with no blocks. */
export function requireChainIn(folder: string): void {
  if (existsSync(join(folder, DATABASE_FILE))) return;
  throw invalidInput(`The folder ${folder} holds no chain.`, "Give the node's --data-dir or --config.");
}

/** Storage in a folder, which is created if need be and locked while open. Every write is synced to disk. */
export async function lmdbStorage(folder: string): Promise<Storage> {
  let unlock: (() => Promise<void>) | undefined;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    unlock = await lockFolder(folder);
    return openDatabase(folder, unlock);
  } catch (cause) {
    await unlock?.();
    if (hasCode(cause, 'DATA_DIR_LOCKED')) throw cause;
    throw new AntennaError('DATA_DIR_UNUSABLE', `Cannot open the data folder ${folder}: ${messageOf(cause)}.`, {
      hint: 'Choose a folder that this user can write to.',
      cause,
    });
  }
}

function writeFailed(folder: string, error: unknown): unknown {
  if (!isRecord(error) || !(error.commitError instanceof Promise)) return error;
  // It rejects too, with no more than "input/output error", and would end the process if nobody listened.
  error.commitError.catch(() => undefined);
  return new AntennaError('STORAGE_FAILED', `Cannot write to the data folder ${folder}: its disk is full or failing.`, {
    hint: 'Free some space and start the node again. Every block that it has shown is kept.',
  });
}

function openDatabase(folder: string, unlock: () => Promise<void>): Storage {
  const path = join(folder, DATABASE_FILE);
  // With overlapping sync, a write would resolve before it reached the disk. Batching by event turn makes a promise
  // that nobody can catch when a commit fails.
  const db = open<Buffer, Uint8Array>({
    path,
    keyEncoding: 'binary',
    encoding: 'binary',
    overlappingSync: false,
    eventTurnBatching: false,
  });

  return {
    get(key) {
      // The fast read lends a buffer that the next read reuses, and whose `length` alone is right.
      const lent = db.getBinaryFast(key);
      return lent && new Uint8Array(lent.subarray(0, lent.length));
    },

    keys: ({ start, end, limit }) => [...db.getKeys({ start, end, limit })],

    async write(batch) {
      checkKeys(batch);
      await db
        .batch(() => {
          for (const [key, value] of batch) void (value ? db.put(key, asBuffer(value)) : db.remove(key));
        })
        .catch((error: unknown) => {
          throw writeFailed(folder, error);
        });
    },

    async close() {
      await db.close();
      await unlock();
    },
  };
}
