import { write, type WriteOptions, type Written } from '../chain/writes';
import { AntennaError, invalidInput } from '../core/errors';
import { chunks } from '../core/lists';
import { encryptTopicKeyForUser } from '../crypto/ecdh';
import { LIMITS } from './constants';
import type { Context } from './context';
import type { KeyStatus } from './holders';
import { ensurePublicKey } from './identity';

export interface Grants {
  users: string[];
  encryptedKeys: Uint8Array[];
}

/** `key` encrypted for each recipient, in batches that fit one transaction. */
export async function prepareGrants(ctx: Context, key: Uint8Array, recipients: KeyStatus[]): Promise<Grants[]> {
  const publicKeys = recipients.map(({ address, publicKey }) => {
    if (publicKey) return { address, publicKey };
    throw new AntennaError('PUBLIC_KEY_NOT_REGISTERED', `${address} has not registered a public key.`, {
      hint: 'They must run `antenna keys register` first.',
    });
  });
  const { privateKey } = await ensurePublicKey(ctx);
  return chunks(publicKeys, LIMITS.batch).map((batch) => ({
    users: batch.map(({ address }) => address),
    encryptedKeys: batch.map(({ publicKey }) => encryptTopicKeyForUser(key, privateKey, publicKey)),
  }));
}

/**
 * Sends one transaction for each batch, and gives the last.
 * @param version The topic's version counter that the key belongs to. The contract refuses the grants if it has moved.
 */
export async function sendGrants(
  ctx: Context,
  topicId: number,
  version: number,
  batches: Grants[],
  options?: WriteOptions,
): Promise<Written> {
  let last: Written | undefined;
  for (const { users, encryptedKeys } of batches) {
    const call = ctx.extended
      ? ctx.keyManager.grantKeys.populateTransaction(topicId, version, users, encryptedKeys)
      : ctx.keyManager.batchGrantKeyAccess.populateTransaction(topicId, users, encryptedKeys);
    last = await write(ctx, call, options);
  }
  if (last) return last;
  throw invalidInput('There is nobody to grant the key to.', 'Give at least one address.');
}
