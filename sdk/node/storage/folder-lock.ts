import { join } from 'node:path';
import { open } from 'lmdb';
import { AntennaError } from '../../core/errors';

/** A row of LMDB's reader table: process, thread, and a transaction id while it is reading. */
const ACTIVE_READER = /^\s*(\d+)\s+\S+\s+\d+\s*$/gm;

/**
 * Claims a folder, and returns the function that releases it.
 *
 * The claim is an open read of an empty database. LMDB ties its readers to locks that the kernel drops when a process
 * dies, so there is no stale file to clear after a kill, and a reused process id cannot pass for the holder.
 */
export async function lockFolder(folder: string): Promise<() => Promise<void>> {
  const db = open({ path: join(folder, 'lock.mdb'), overlappingSync: false });
  db.readerCheck();
  const claim = db.useReadTransaction();
  const release = async (): Promise<void> => {
    claim.done();
    await db.close();
  };

  const holders = [...db.readerList().matchAll(ACTIVE_READER)].map(([, pid]) => Number(pid));
  if (holders.length <= 1) return release;

  await release();
  const holder = holders.find((pid) => pid !== process.pid) ?? process.pid;
  throw new AntennaError('DATA_DIR_LOCKED', `The data folder ${folder} is in use by process ${holder}.`, {
    hint: 'Stop that node, or choose another folder.',
  });
}
