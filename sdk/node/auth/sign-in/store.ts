import { randomBytes } from 'node:crypto';
import { createLock } from '../../../core/async';
import type { Storage, Write } from '../../storage/storage';
import { StoredValue } from '../../storage/stored-value';
import { Table, heightDigits, namedKey } from '../../storage/tables';

/** What sign-in must not forget. */
export interface SignInStore {
  /** A random secret of at least 32 characters: the same one on every call, and on every node that shares the store. */
  secret(): Promise<string>;
  /**
   * Records a nonce, and tells whether it was new. Of two calls with one nonce, only one may get true.
   * @param expiresAt In seconds since 1970. After that, the nonce may be forgotten.
   */
  spend(nonce: string, expiresAt: number): Promise<boolean>;
}

const PRUNED_AT_ONCE = 100;

/** Sorts by expiry, so that the stale ones are a range. */
const nonceKey = (expiresAt: number, nonce = ''): Uint8Array =>
  namedKey(Table.Service, `auth/nonce/${heightDigits(expiresAt)}/${nonce}`);

export function localSignInStore(storage: Storage): SignInStore {
  const secret = new StoredValue<string>(storage, 'auth/secret');
  const writes = createLock();
  return {
    secret: () =>
      writes(async () => {
        if (secret.get() === undefined) await secret.set(randomBytes(32).toString('hex'));
        return secret.get() as string;
      }),
    spend: (nonce, expiresAt) =>
      writes(async () => {
        const [key, now] = [nonceKey(expiresAt, nonce), Math.floor(Date.now() / 1000)];
        // One that expired while it waited here may have been pruned already.
        if (expiresAt < now || storage.get(key)) return false;
        const stale = storage.keys({ start: nonceKey(0), end: nonceKey(now), limit: PRUNED_AT_ONCE });
        await storage.write([...stale.map((old): Write => [old, undefined]), [key, Uint8Array.of(1)]]);
        return true;
      }),
  };
}
