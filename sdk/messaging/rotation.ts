import { accountOf } from '../chain/connection';
import { type Mined, write, type Written } from '../chain/writes';
import { AntennaError } from '../core/errors';
import type { Id } from '../core/inputs';
import { commitmentTo, newTopicKey, wrapPreviousKey } from '../crypto/key-history';
import type { Context } from './context';
import { type Grants, prepareGrants, sendGrants } from './grants';
import { admitted, type KeyStatus, privateTopic } from './holders';
import { ensurePublicKey } from './identity';
import { currentKey, freshKeyring, keyRecords } from './keyring';
import type { TopicFacts } from './topic-facts';

export interface RotateOptions {
  /**
   * Rotates even though the new key cannot carry the old one: this wallet lacks it, or the contracts are the
   * original's. Earlier messages then open for nobody who has not kept the old key.
   */
  discardHistory?: boolean;
}

export interface Rotation {
  keyVersion: number;
  /** Who was granted the key by this call. */
  holders: string[];
}

function historyAtRisk(why: string): AntennaError {
  return new AntennaError('HISTORY_AT_RISK', `${why}, so a rotation would make earlier messages unreadable.`, {
    hint: 'To rotate all the same, pass --discard-history (`discardHistory` in the SDK).',
  });
}

/** This wallet goes first: with its own grant in the first transaction, it can finish from any machine. */
async function nextHolders(ctx: Context, topic: TopicFacts): Promise<KeyStatus[]> {
  const { address: self } = accountOf(ctx);
  const { publicKey } = await ensurePublicKey(ctx);
  const others = (await admitted(ctx, topic)).filter(
    ({ address, grantVersion }) => address !== self && grantVersion !== undefined,
  );
  return [{ address: self, hasAccess: true, grantVersion: undefined, publicKey }, ...others];
}

async function grantTheRest(ctx: Context, topicId: number, version: number, batches: Grants[]): Promise<void> {
  if (batches.length === 0) return;
  await sendGrants(ctx, topicId, version, batches).catch((error: unknown) => {
    if (!(error instanceof AntennaError)) throw error;
    throw new AntennaError(error.code, `The key was rotated, but some holders lack it still. ${error.reason}`, {
      hint: `${error.hint} Then run \`antenna keys rotate --resume\`.`,
      cause: error,
    });
  });
}

/**
 * Makes a new key, and grants it to every holder who still has access. The new key carries the old one, so they keep
 * the history. Up to 50 holders take one transaction; if a later one fails, `resumeKeyRotation` finishes the job.
 */
export async function rotateKey(ctx: Context, topicId: Id, options: RotateOptions = {}): Promise<Mined & Rotation> {
  const topic = await privateTopic(ctx, topicId);
  if (!(await ctx.registry.isTopicAdmin(topic.id, accountOf(ctx).address))) {
    throw new AntennaError('NOT_AUTHORIZED', `This wallet may not rotate the key of topic ${topic.id}.`, {
      hint: "Use the topic's owner, one of its admins, or an admin of the app.",
    });
  }
  const { current, version } = await freshKeyring(ctx, topic);
  if (!options.discardHistory) {
    if (!ctx.extended) throw historyAtRisk("Clawntenna's contracts keep no old keys");
    if (current instanceof AntennaError) throw historyAtRisk("This wallet does not hold the topic's current key");
  }

  const key = newTopicKey();
  const holders = await nextHolders(ctx, topic);
  const batches = await prepareGrants(ctx, key, holders);
  let rotated: Written;
  if (ctx.extended) {
    const previousKey = current instanceof AntennaError ? '0x' : wrapPreviousKey(current.key, key);
    const { users = [], encryptedKeys = [] } = batches.shift() ?? {};
    const record = [commitmentTo(key, topic.id), previousKey] as const;
    rotated = await write(
      ctx,
      ctx.keyManager.replaceKey.populateTransaction(topic.id, version, ...record, users, encryptedKeys),
    );
  } else {
    rotated = await write(ctx, ctx.keyManager.rotateKey.populateTransaction(topic.id));
  }
  ctx.memory.givenKeys.delete(topic.id);
  await grantTheRest(ctx, topic.id, version + 1, batches);
  ctx.memory.keyrings.delete(topic.id);
  return { ...(rotated as Mined), keyVersion: version + 1, holders: holders.map(({ address }) => address) };
}

/** Grants the current key to the holders whom an interrupted rotation left with an older one. */
export async function resumeKeyRotation(ctx: Context, topicId: Id): Promise<Partial<Mined> & Rotation> {
  const topic = await privateTopic(ctx, topicId);
  const version = Number(await ctx.keyManager.keyVersions(topic.id));
  const current = await currentKey(ctx, topic);
  const keyVersion = (await keyRecords(ctx, topic.id)).at(-1)?.version ?? current.version;
  const behind = (await admitted(ctx, topic)).filter(({ grantVersion = Infinity }) => grantVersion < keyVersion);
  if (behind.length === 0) return { keyVersion, holders: [] };

  const granted = await sendGrants(ctx, topic.id, version, await prepareGrants(ctx, current.key, behind));
  return { ...(granted as Mined), keyVersion, holders: behind.map(({ address }) => address) };
}
