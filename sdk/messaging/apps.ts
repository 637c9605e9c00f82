import { ZeroAddress } from 'ethers';
import { announcedId, write, type WriteOptions, type Written } from '../chain/writes';
import { AntennaError } from '../core/errors';
import { type Id, toAddress, toId, toInteger, toText } from '../core/inputs';
import { LIMITS } from './constants';
import type { Context } from './context';

export interface Application {
  id: number;
  name: string;
  description: string;
  frontendUrl: string;
  owner: string;
  createdAt: number;
  memberCount: number;
  topicCount: number;
  active: boolean;
  allowPublicTopicCreation: boolean;
  topicCreationFeeToken: string;
  topicCreationFeeAmount: bigint;
}

/** Creates an app, owned by this wallet. Its name must be unique on the chain. */
export async function createApplication(
  ctx: Context,
  name: string,
  description = '',
  frontendUrl = '',
  allowPublicTopicCreation = false,
  options?: WriteOptions,
): Promise<Written<{ appId: number }>> {
  const { registry } = ctx;
  const call = registry.createApplication.populateTransaction(
    toText(name, "app's name", LIMITS.name, 1),
    toText(description, 'description', LIMITS.description),
    toText(frontendUrl, 'URL', LIMITS.url),
    allowPublicTopicCreation,
  );
  return write(ctx, call, options, (receipt) => ({
    appId: Number(announcedId(receipt, registry, registry.filters.ApplicationCreated)),
  }));
}

/** @throws `APPLICATION_NOT_FOUND` for an unknown id. */
export async function getApplication(ctx: Context, appId: Id): Promise<Application> {
  const app = await ctx.registry.getApplication(toId(appId, 'app'));
  if (app.owner === ZeroAddress) {
    throw new AntennaError('APPLICATION_NOT_FOUND', `There is no app ${appId}.`, { hint: 'See `antenna app list`.' });
  }
  return {
    id: Number(app.id),
    name: app.name,
    description: app.description,
    frontendUrl: app.frontendUrl,
    owner: app.owner,
    createdAt: Number(app.createdAt),
    memberCount: Number(app.memberCount),
    topicCount: Number(app.topicCount),
    active: app.active,
    allowPublicTopicCreation: app.allowPublicTopicCreation,
    topicCreationFeeToken: app.topicCreationFeeToken,
    topicCreationFeeAmount: app.topicCreationFeeAmount,
  };
}

export async function getApplicationCount(ctx: Context): Promise<number> {
  return Number(await ctx.registry.applicationCount());
}

/** Apps in order of id: up to `limit` (100 unless given, 1,000 at most), after the first `offset`. */
export async function getApplications(
  ctx: Context,
  { offset = 0, limit = 100 }: { offset?: number; limit?: number } = {},
): Promise<Application[]> {
  const skipped = toInteger(offset, 'offset', 0);
  const length = Math.min(toInteger(limit, 'limit', 1, 1000), (await getApplicationCount(ctx)) - skipped);
  return Promise.all(Array.from({ length }, (_, index) => getApplication(ctx, skipped + index + 1)));
}

/** The id of the app with exactly this name, or 0. */
export async function getApplicationIdByName(ctx: Context, name: string): Promise<number> {
  return Number(await ctx.registry.applicationNames(toText(name, "app's name", LIMITS.name)));
}

export { getApplicationIdByName as getApplicationByName };

export async function getApplicationOwner(ctx: Context, appId: Id): Promise<string> {
  return (await getApplication(ctx, appId)).owner;
}

export async function isAppAdmin(ctx: Context, appId: Id, user: string): Promise<boolean> {
  return ctx.registry.isAppAdmin(toId(appId, 'app'), toAddress(user));
}

export async function updateFrontendUrl(
  ctx: Context,
  appId: Id,
  url: string,
  options?: WriteOptions,
): Promise<Written> {
  const { updateApplicationFrontendUrl } = ctx.registry;
  const call = updateApplicationFrontendUrl.populateTransaction(toId(appId, 'app'), toText(url, 'URL', LIMITS.url));
  return write(ctx, call, options);
}

/** Whether wallets with no role may create topics in the app. */
export async function setAllowPublicTopicCreation(
  ctx: Context,
  appId: Id,
  allowed: boolean,
  options?: WriteOptions,
): Promise<Written> {
  return write(ctx, ctx.registry.setAllowPublicTopicCreation.populateTransaction(toId(appId, 'app'), allowed), options);
}

/** Offers the app to `newOwner`. Nothing changes until they accept. */
export async function transferApplicationOwnership(
  ctx: Context,
  appId: Id,
  newOwner: string,
  options?: WriteOptions,
): Promise<Written> {
  const call = ctx.registry.transferApplicationOwnership.populateTransaction(toId(appId, 'app'), toAddress(newOwner));
  return write(ctx, call, options);
}

export async function acceptApplicationOwnership(ctx: Context, appId: Id, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.registry.acceptApplicationOwnership.populateTransaction(toId(appId, 'app')), options);
}

/** Either party may cancel. */
export async function cancelApplicationOwnershipTransfer(
  ctx: Context,
  appId: Id,
  options?: WriteOptions,
): Promise<Written> {
  return write(ctx, ctx.registry.cancelApplicationOwnershipTransfer.populateTransaction(toId(appId, 'app')), options);
}

/** The zero address if no transfer is under way. */
export async function getPendingApplicationOwner(ctx: Context, appId: Id): Promise<string> {
  return ctx.registry.pendingApplicationOwner(toId(appId, 'app'));
}

/** The app's record, ABI-encoded. */
export async function exportApplicationData(ctx: Context, appId: Id): Promise<string> {
  return ctx.registry.exportApplicationData(toId(appId, 'app'));
}
