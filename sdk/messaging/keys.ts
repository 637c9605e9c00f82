import { ZeroAddress } from 'ethers';
import { accountOf } from '../chain/connection';
import { write, type WriteOptions, type Written } from '../chain/writes';
import { bytesToHex, hexToBytes } from '../core/bytes';
import { AntennaError, invalidInput } from '../core/errors';
import { type Id, toAddress, toId, toList } from '../core/inputs';
import { unique } from '../core/lists';
import { commitmentTo } from '../crypto/key-history';
import type { Context } from './context';
import { prepareGrants, sendGrants } from './grants';
import { admitted, keyStatuses, privateTopic } from './holders';
import { deriveIdentity, identityOf, keyMismatch, publishPublicKey, registrationOf } from './identity';
import { currentKey, freshKeyring, initializeKey, keyRecords } from './keyring';

export interface KeyGrant {
  encryptedKey: Uint8Array;
  granterPublicKey: Uint8Array;
  granter: string;
  keyVersion: number;
  grantedAt: number;
}

const MAX_RECIPIENTS = 10_000;

/** Asks the wallet for the signature that its encryption key comes from. Private topics do this by themselves. */
export async function deriveECDHFromWallet(ctx: Context, appId: Id = 1): Promise<{ publicKey: Uint8Array }> {
  const keypair = await deriveIdentity(ctx, toId(appId, 'app'));
  ctx.memory.identity.set(null, Promise.resolve(keypair));
  ctx.memory.keyrings.clear();
  return { publicKey: keypair.publicKey };
}

/** The encryption keypair. Whoever has its private key reads every topic granted to this wallet. */
export async function getECDHKeypairHex(ctx: Context): Promise<{ privateKey: string; publicKey: string }> {
  const { privateKey, publicKey } = await identityOf(ctx);
  return { privateKey: bytesToHex(privateKey), publicKey: bytesToHex(publicKey) };
}

/** Whether the chain has no public key for this wallet, the one that it derives, or a different one. */
export async function getKeyRegistration(ctx: Context): Promise<'none' | 'current' | 'different'> {
  return registrationOf(ctx);
}

/** Publishes this wallet's public key. Replacing a different one needs `force`, since its grants then stop opening. */
export async function registerPublicKey(ctx: Context, options?: WriteOptions & { force?: boolean }): Promise<Written> {
  if (!options?.force && (await registrationOf(ctx)) === 'different') throw keyMismatch(accountOf(ctx).address);
  return publishPublicKey(ctx, options);
}

export async function hasPublicKey(ctx: Context, address: string): Promise<boolean> {
  return ctx.keyManager.hasPublicKey(toAddress(address));
}

/** Empty if there is none. */
export async function getPublicKey(ctx: Context, address: string): Promise<Uint8Array> {
  return hexToBytes(await ctx.keyManager.publicKeys(toAddress(address)));
}

/** The topic's current key, from this wallet's grant. It sends nothing. */
export async function fetchAndDecryptTopicKey(ctx: Context, topicId: Id): Promise<Uint8Array> {
  const { current } = await freshKeyring(ctx, await privateTopic(ctx, topicId));
  if (current instanceof AntennaError) throw current;
  return current.key;
}

/** The topic's current key. If the topic never had one and this wallet is an admin, it makes one. */
export async function getOrInitializeTopicKey(ctx: Context, topicId: Id): Promise<Uint8Array> {
  return (await currentKey(ctx, await privateTopic(ctx, topicId))).key;
}

/** Makes the first key of a topic that has none. To replace a key, use `rotateKey`. */
export async function initializeTopicKey(ctx: Context, topicId: Id): Promise<Uint8Array> {
  const topic = await privateTopic(ctx, topicId);
  // The original's contract would let a new key overwrite the only copy of the old one.
  if (await ctx.keyManager.hasKeyAccess(topic.id, accountOf(ctx).address)) {
    throw new AntennaError('KEY_ALREADY_SET', `Topic ${topic.id} already has a key.`, { hint: 'Rotate it instead.' });
  }
  await initializeKey(ctx, topic);
  return fetchAndDecryptTopicKey(ctx, topicId);
}

async function checkedAgainstCommitment(ctx: Context, topicId: number, key: Uint8Array): Promise<Uint8Array> {
  const commitment = (await keyRecords(ctx, topicId)).at(-1)?.commitment;
  if (commitment === undefined || commitment === commitmentTo(key, topicId)) return key;
  throw invalidInput(`That is not the current key of topic ${topicId}.`, 'Leave the key out to grant the current one.');
}

/**
 * Grants the topic's current key, 50 wallets to a transaction, and gives the last transaction.
 * @param topicKey Only for a key that this wallet holds no grant of.
 */
export async function batchGrantKeyAccess(
  ctx: Context,
  topicId: Id,
  users: string[],
  topicKey?: Uint8Array,
  options?: WriteOptions,
): Promise<Written> {
  const addresses = unique(toList(users, 'addresses', MAX_RECIPIENTS).map((user) => toAddress(user)));
  const topic = await privateTopic(ctx, topicId);
  const version = Number(await ctx.keyManager.keyVersions(topic.id));
  const key = topicKey ? await checkedAgainstCommitment(ctx, topic.id, topicKey) : (await currentKey(ctx, topic)).key;
  const batches = await prepareGrants(ctx, key, await keyStatuses(ctx, topic.id, addresses));
  return sendGrants(ctx, topic.id, version, batches, options);
}

/** Grants the topic's current key, which also opens its whole history. */
export async function grantKeyAccess(
  ctx: Context,
  topicId: Id,
  user: string,
  topicKey?: Uint8Array,
  options?: WriteOptions,
): Promise<Written> {
  return batchGrantKeyAccess(ctx, topicId, [user], topicKey, options);
}

/** Deletes a grant. The wallet still knows the key, so follow this with `rotateKey`. */
export async function revokeKeyAccess(
  ctx: Context,
  topicId: Id,
  user: string,
  options?: WriteOptions,
): Promise<Written> {
  const topic = await privateTopic(ctx, topicId);
  return write(ctx, ctx.keyManager.revokeKeyAccess.populateTransaction(topic.id, toAddress(user)), options);
}

export async function hasKeyAccess(ctx: Context, topicId: Id, address: string): Promise<boolean> {
  return ctx.keyManager.hasKeyAccess(toId(topicId, 'topic'), toAddress(address));
}

/** Null if the wallet holds no grant. */
export async function getKeyGrant(ctx: Context, topicId: Id, address: string): Promise<KeyGrant | null> {
  const grant = await ctx.keyManager.getKeyGrant(toId(topicId, 'topic'), toAddress(address));
  if (grant.granter === ZeroAddress) return null;
  return {
    encryptedKey: hexToBytes(grant.encryptedKey),
    granterPublicKey: hexToBytes(grant.granterPublicKey),
    granter: grant.granter,
    keyVersion: Number(grant.keyVersion),
    grantedAt: Number(grant.grantedAt),
  };
}

export async function getKeyVersion(ctx: Context, topicId: Id): Promise<number> {
  return Number(await ctx.keyManager.keyVersions(toId(topicId, 'topic')));
}

/** Of the wallets with access to the topic: those who lack its current key, and those who hold it. */
export async function getPendingKeyGrants(
  ctx: Context,
  topicId: Id,
): Promise<{ pending: { address: string; hasPublicKey: boolean }[]; granted: string[] }> {
  const topic = await privateTopic(ctx, topicId);
  const [statuses, records] = await Promise.all([admitted(ctx, topic), keyRecords(ctx, topic.id)]);
  const keyedSince = records.at(-1)?.version ?? 0;
  const holders = statuses.filter(({ grantVersion }) => grantVersion !== undefined && grantVersion >= keyedSince);
  const granted = new Set(holders.map(({ address }) => address));
  return {
    pending: statuses
      .filter(({ address }) => !granted.has(address))
      .map(({ address, publicKey }) => ({ address, hasPublicKey: publicKey !== undefined })),
    granted: [...granted],
  };
}

/** A wallet's public key and its grants for these topics, ABI-encoded. */
export async function exportUserData(ctx: Context, user: string, topicIds: Id[]): Promise<string> {
  return ctx.keyManager.exportUserData(
    toAddress(user),
    topicIds.map((id) => toId(id, 'topic')),
  );
}
