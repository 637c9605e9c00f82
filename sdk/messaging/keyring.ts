import { accountOf } from '../chain/connection';
import { write } from '../chain/writes';
import { remember } from '../core/async';
import { hexToBytes } from '../core/bytes';
import { AntennaError, hasCode } from '../core/errors';
import { allPages } from '../core/lists';
import { derivePublicTopicKey } from '../crypto/derivation';
import { decryptTopicKey, encryptTopicKeyForUser } from '../crypto/ecdh';
import { commitmentTo, type KeyRecord, newTopicKey, unlockHistory, type VersionedKey } from '../crypto/key-history';
import type { Context } from './context';
import { ensurePublicKey, identityOf } from './identity';
import { getTopic, type TopicFacts } from './topic-facts';

/** The keys of one private topic that this wallet holds. */
export interface Keyring {
  /** Every key that may open a message, newest first. */
  keys: VersionedKey[];
  /** The key to send with, or why there is none. */
  current: VersionedKey | AntennaError;
  /** The topic's version counter when this was loaded. Any rotation moves it. */
  version: number;
}

export function publicTopicKey({ memory }: Context, topicId: number): Uint8Array {
  const key = memory.publicKeys.get(topicId) ?? derivePublicTopicKey(topicId);
  memory.publicKeys.set(topicId, key);
  return key;
}

export async function keyRecords(ctx: Context, topicId: number): Promise<KeyRecord[]> {
  if (!ctx.extended) return [];
  const records = await allPages((offset, limit) => ctx.keyManager.getKeyRecordsPage(topicId, offset, limit));
  return records.map(({ version, commitment, previousKey }) => ({
    version: Number(version),
    commitment,
    previousKey: hexToBytes(previousKey),
  }));
}

function notGranted(topic: TopicFacts, address: string): AntennaError {
  return new AntennaError('KEY_NOT_GRANTED', `${address} has no key for private topic ${topic.id}.`, {
    hint: `Run \`antenna keys register\`, and ask a topic admin for \`antenna keys grant ${topic.appId} ${topic.id} ${address}\`.`,
  });
}

/** The key in this wallet's grant, or what is wrong with it. */
async function grantedKey(ctx: Context, topic: TopicFacts): Promise<VersionedKey | AntennaError> {
  const { address } = accountOf(ctx);
  const { encryptedKey, granterPublicKey, granter, keyVersion } = await ctx.keyManager.getKeyGrant(topic.id, address);
  if (encryptedKey === '0x') return notGranted(topic, address);

  // The original's key manager lets anyone overwrite anyone's grant. Ours refuses that itself.
  if (!ctx.extended && granter !== topic.owner && !(await ctx.registry.isTopicAdmin(topic.id, granter))) {
    return new AntennaError('GRANT_UNTRUSTED', `The key for topic ${topic.id} came from ${granter}, who is no admin.`, {
      hint: 'Ask a topic admin to grant it again.',
    });
  }
  const { privateKey } = await identityOf(ctx);
  try {
    const key = decryptTopicKey(hexToBytes(encryptedKey), privateKey, hexToBytes(granterPublicKey));
    return { key, version: Number(keyVersion) };
  } catch (error) {
    if (error instanceof AntennaError) return error;
    throw error;
  }
}

function notCurrent(topicId: number, isOutdated: boolean): AntennaError {
  return isOutdated
    ? new AntennaError('KEY_OUTDATED', `Topic ${topicId} has a newer key than the one granted to this wallet.`, {
        hint: 'Ask a topic admin to run `antenna keys rotate --resume`, or to grant it again.',
      })
    : new AntennaError('KEY_NOT_COMMITTED', `This wallet's key is not the one that topic ${topicId} committed to.`, {
        hint: 'Nothing was sent. Ask a topic admin to grant the right key.',
      });
}

async function loadKeyring(ctx: Context, topic: TopicFacts): Promise<Keyring> {
  // Read first: if a rotation lands meanwhile, this keyring then looks stale, never current.
  const version = Number(await ctx.keyManager.keyVersions(topic.id));
  const given = ctx.memory.givenKeys.get(topic.id);
  const [records, held] = await Promise.all([
    keyRecords(ctx, topic.id),
    given ? { key: given, version } : grantedKey(ctx, topic),
  ]);
  if (held instanceof AntennaError) return { keys: [], current: held, version };
  if (records.length === 0) return { keys: [held], current: held, version };

  const history = unlockHistory(held.key, topic.id, records);
  const [newest] = history;
  if (!newest) return { keys: [held], current: notCurrent(topic.id, false), version };
  const isCurrent = newest.version === records.at(-1)?.version;
  return { keys: history, current: isCurrent ? newest : notCurrent(topic.id, true), version };
}

/** The keyring as last loaded. It sends nothing. */
export function keyringOf(ctx: Context, topic: TopicFacts): Promise<Keyring> {
  return remember(ctx.memory.keyrings, topic.id, () => loadKeyring(ctx, topic));
}

/** Loads the keyring again, unless someone else has since `stale` was handed out. */
export function reloadKeyring(ctx: Context, topic: TopicFacts, stale?: Promise<Keyring>): Promise<Keyring> {
  if (!stale || ctx.memory.keyrings.get(topic.id) === stale) ctx.memory.keyrings.delete(topic.id);
  return keyringOf(ctx, topic);
}

/** The keyring, checked against the chain just now. */
export async function freshKeyring(ctx: Context, topic: TopicFacts): Promise<Keyring> {
  const known = ctx.memory.keyrings.get(topic.id);
  if (!known) return keyringOf(ctx, topic);
  const [keyring, version] = await Promise.all([known, ctx.keyManager.keyVersions(topic.id)]);
  const isUsable = !(keyring.current instanceof AntennaError) && keyring.version === Number(version);
  return isUsable ? keyring : reloadKeyring(ctx, topic, known);
}

/** Makes a topic's first key, and grants it to this wallet. */
export async function initializeKey(ctx: Context, topic: TopicFacts): Promise<void> {
  const { privateKey, publicKey } = await ensurePublicKey(ctx);
  const key = newTopicKey();
  const grant = encryptTopicKeyForUser(key, privateKey, publicKey);
  const call = ctx.extended
    ? ctx.keyManager.initializeKey.populateTransaction(topic.id, commitmentTo(key, topic.id), grant)
    : ctx.keyManager.grantKeyAccess.populateTransaction(topic.id, accountOf(ctx).address, grant);
  await write(ctx, call);
  ctx.memory.keyrings.delete(topic.id);
}

/** True only if no key was ever made, so that making one cannot cut anybody off from a message. */
async function mayMakeFirstKey(ctx: Context, topic: TopicFacts): Promise<boolean> {
  const { address } = accountOf(ctx);
  if (!ctx.extended) return address === topic.owner && (await getTopic(ctx, topic.id)).messageCount === 0;
  const [, recordCount, everGranted] = await ctx.keyManager.getKeyState(topic.id);
  return recordCount === 0n && !everGranted && ctx.registry.isTopicAdmin(topic.id, address);
}

/** The key to encrypt or grant with. An admin of a topic that never had a key makes one here. */
export async function currentKey(ctx: Context, topic: TopicFacts): Promise<VersionedKey> {
  let { current } = await freshKeyring(ctx, topic);
  if (hasCode(current, 'KEY_NOT_GRANTED')) {
    ({ current } = await ctx.memory.firstKeyLock(async () => {
      if (await mayMakeFirstKey(ctx, topic)) await initializeKey(ctx, topic);
      return freshKeyring(ctx, topic);
    }));
  }
  if (current instanceof AntennaError) throw current;
  return current;
}
