import { writeAndPay } from '../chain/tokens';
import { announcedId, write, type WriteOptions, type Written } from '../chain/writes';
import { AntennaError, hasCode } from '../core/errors';
import { type Id, toAddress, toId, toText } from '../core/inputs';
import { allPages } from '../core/lists';
import { getApplication } from './apps';
import { AccessLevel, LIMITS, memberOf, Permission, toAccessLevel, toPermission } from './constants';
import type { Context } from './context';
import { ensurePublicKey } from './identity';
import { initializeKey } from './keyring';
import { type FeeCap, withinCap } from './terms';
import { getTopic, type Topic, topicFacts } from './topic-facts';

export { getTopic } from './topic-facts';

export type CreateTopicOptions = WriteOptions & FeeCap;

/**
 * Creates a topic and pays the app's fee for it, if any. For a private topic it also registers this wallet's public
 * key if need be, and makes the topic's key; with `wait: false` that is left to the first send or grant.
 */
export async function createTopic(
  ctx: Context,
  appId: Id,
  name: string,
  description = '',
  accessLevel: AccessLevel | string = AccessLevel.PUBLIC,
  options?: CreateTopicOptions,
): Promise<Written<{ topicId: number }>> {
  const { registry } = ctx;
  const level = toAccessLevel(accessLevel);
  const topic = [
    toId(appId, 'app'),
    toText(name, "topic's name", LIMITS.name, 1),
    toText(description, 'description', LIMITS.description),
    level,
  ] as const;
  const app = await getApplication(ctx, appId);
  const fee = await withinCap(ctx, { token: app.topicCreationFeeToken, amount: app.topicCreationFeeAmount }, options);
  if (level === AccessLevel.PRIVATE) await ensurePublicKey(ctx);

  const call = ctx.extended
    ? registry.createTopicWithTerms.populateTransaction(...topic, fee.token, fee.amount)
    : registry.createTopic.populateTransaction(...topic);
  const created = await writeAndPay(ctx, call, fee, options, (receipt) => ({
    topicId: Number(announcedId(receipt, registry, registry.filters.TopicCreated)),
  }));
  if (level === AccessLevel.PRIVATE && created.blockNumber !== null) await makeFirstKey(ctx, created.topicId);
  return created;
}

/** The topic exists by now, so a failure must not read as if it did not. */
async function makeFirstKey(ctx: Context, topicId: number): Promise<void> {
  try {
    await initializeKey(ctx, await topicFacts(ctx, topicId));
  } catch (error) {
    if (!(error instanceof AntennaError)) throw error;
    throw new AntennaError(error.code, `Topic ${topicId} was created, but has no key yet. ${error.reason}`, {
      hint: `${error.hint} Its first send or grant makes the key.`,
      cause: error,
    });
  }
}

export async function getTopicCount(ctx: Context): Promise<number> {
  return Number(await ctx.registry.topicCount());
}

/** The ids of an app's topics, oldest first. */
export async function getApplicationTopics(ctx: Context, appId: Id): Promise<number[]> {
  const { id } = await getApplication(ctx, appId);
  const ids = ctx.extended
    ? await allPages((offset, limit) => ctx.registry.getApplicationTopicsPage(id, offset, limit))
    : await ctx.registry.getApplicationTopics(id);
  return Array.from(ids, Number);
}

/** An app's topics, oldest first. A private node leaves out the private ones that this wallet is not let into. */
export async function listTopics(ctx: Context, appId: Id): Promise<Topic[]> {
  const unlessHidden = (error: unknown): undefined => {
    if (!hasCode(error, 'UNAUTHORIZED')) throw error;
  };
  const ids = await getApplicationTopics(ctx, appId);
  const topics = await Promise.all(ids.map((id) => getTopic(ctx, id).catch(unlessHidden)));
  return topics.filter((topic) => topic !== undefined);
}

/** The id of the app's topic with exactly this name, or 0. */
export async function getTopicIdByName(ctx: Context, appId: Id, name: string): Promise<number> {
  return Number(await ctx.registry.getTopicIdByName(toId(appId, 'app'), toText(name, "topic's name", LIMITS.name)));
}

export async function getTopicOwner(ctx: Context, topicId: Id): Promise<string> {
  return (await topicFacts(ctx, topicId)).owner;
}

export async function getTopicApplicationId(ctx: Context, topicId: Id): Promise<number> {
  return (await topicFacts(ctx, topicId)).appId;
}

export async function setTopicPermission(
  ctx: Context,
  topicId: Id,
  user: string,
  permission: Permission | string,
  options?: WriteOptions,
): Promise<Written> {
  const { setTopicPermission: method } = ctx.registry;
  return write(
    ctx,
    method.populateTransaction(toId(topicId, 'topic'), toAddress(user), toPermission(permission)),
    options,
  );
}

export async function getTopicPermission(ctx: Context, topicId: Id, user: string): Promise<Permission> {
  return memberOf(Permission, await ctx.registry.getTopicPermission(toId(topicId, 'topic'), toAddress(user)));
}

export async function canRead(ctx: Context, topicId: Id, user: string): Promise<boolean> {
  return ctx.registry.canReadTopic(toId(topicId, 'topic'), toAddress(user));
}

export async function canWrite(ctx: Context, topicId: Id, user: string): Promise<boolean> {
  return ctx.registry.canWriteToTopic(toId(topicId, 'topic'), toAddress(user));
}

export async function isTopicAdmin(ctx: Context, topicId: Id, user: string): Promise<boolean> {
  return ctx.registry.isTopicAdmin(toId(topicId, 'topic'), toAddress(user));
}
