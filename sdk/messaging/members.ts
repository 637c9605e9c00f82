import { ZeroAddress } from 'ethers';
import { write, type WriteOptions, type Written } from '../chain/writes';
import { AntennaError } from '../core/errors';
import { type Id, toAddress, toId, toText } from '../core/inputs';
import { allPages, unique } from '../core/lists';
import { getApplication } from './apps';
import { LIMITS, Role, toRoles } from './constants';
import type { Context } from './context';

export interface Member {
  account: string;
  nickname: string;
  /** `Role` bits. */
  roles: number;
  joinedAt: number;
}

/** @param roles `Role` bits, or names such as `'admin,topic_manager'`. */
export async function addMember(
  ctx: Context,
  appId: Id,
  address: string,
  nickname = '',
  roles: number | string = Role.MEMBER,
  options?: WriteOptions,
): Promise<Written> {
  const call = ctx.registry.addMember.populateTransaction(
    toId(appId, 'app'),
    toAddress(address),
    toText(nickname, 'nickname', LIMITS.name),
    toRoles(roles),
  );
  return write(ctx, call, options);
}

/** Ends their permissions and key grants too. They still know the keys that they held: rotate those. */
export async function removeMember(ctx: Context, appId: Id, address: string, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.registry.removeMember.populateTransaction(toId(appId, 'app'), toAddress(address)), options);
}

export async function updateMemberRoles(
  ctx: Context,
  appId: Id,
  address: string,
  roles: number | string,
  options?: WriteOptions,
): Promise<Written> {
  const call = ctx.registry.updateMemberRoles.populateTransaction(
    toId(appId, 'app'),
    toAddress(address),
    toRoles(roles),
  );
  return write(ctx, call, options);
}

/** @throws `NOT_MEMBER` for a wallet that is not one. */
export async function getMember(ctx: Context, appId: Id, address: string): Promise<Member> {
  const user = toAddress(address);
  const { account, nickname, roles, joinedAt } = await ctx.registry.getMember(toId(appId, 'app'), user);
  if (account !== ZeroAddress) return { account, nickname, roles: Number(roles), joinedAt: Number(joinedAt) };
  await getApplication(ctx, appId);
  throw new AntennaError('NOT_MEMBER', `${user} is not a member of app ${appId}.`, {
    hint: 'Add them with `antenna member add`.',
  });
}

export async function isMember(ctx: Context, appId: Id, address: string): Promise<boolean> {
  return ctx.registry.isMember(toId(appId, 'app'), toAddress(address));
}

/** The addresses of an app's current members. */
export async function getApplicationMembers(ctx: Context, appId: Id): Promise<string[]> {
  const { id } = await getApplication(ctx, appId);
  if (ctx.extended)
    return unique(await allPages((from, limit) => ctx.registry.getApplicationMembersPage(id, from, limit)));

  // The original's list keeps everyone who ever joined, once for each time.
  const everJoined = unique(await ctx.registry.getApplicationMembers(id));
  const stillIn = await Promise.all(everJoined.map((address) => ctx.registry.isMember(id, address)));
  return everJoined.filter((_, index) => stillIn[index]);
}

/** A member's record, ABI-encoded. */
export async function exportMemberData(ctx: Context, appId: Id, user: string): Promise<string> {
  return ctx.registry.exportMemberData(toId(appId, 'app'), toAddress(user));
}
