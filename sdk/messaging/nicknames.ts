import { write, type WriteOptions, type Written } from '../chain/writes';
import { type Id, toAddress, toId, toInteger, toText } from '../core/inputs';
import { LIMITS } from './constants';
import type { Context } from './context';

const MAX_COOLDOWN_SECONDS = 2 ** 32 - 1;

/** Sets this wallet's name in an app. It needs no membership; a member nickname, if there is one, wins over it. */
export async function setNickname(ctx: Context, appId: Id, nickname: string, options?: WriteOptions): Promise<Written> {
  const name = toText(nickname, 'nickname', LIMITS.name, 1);
  return write(ctx, ctx.registry.setNickname.populateTransaction(toId(appId, 'app'), name), options);
}

export async function clearNickname(ctx: Context, appId: Id, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.registry.clearNickname.populateTransaction(toId(appId, 'app')), options);
}

/** Changes the nickname that this wallet was given as a member. An empty one removes it. */
export async function updateMemberNickname(
  ctx: Context,
  appId: Id,
  nickname: string,
  options?: WriteOptions,
): Promise<Written> {
  const name = toText(nickname, 'nickname', LIMITS.name);
  return write(ctx, ctx.registry.updateMemberNickname.populateTransaction(toId(appId, 'app'), name), options);
}

/** Empty if there is none. Nicknames are not unique, so never take one for an identity. */
export async function getNickname(ctx: Context, appId: Id, address: string): Promise<string> {
  return ctx.registry.getNickname(toId(appId, 'app'), toAddress(address));
}

export async function hasNickname(ctx: Context, appId: Id, address: string): Promise<boolean> {
  return ctx.registry.hasNickname(toId(appId, 'app'), toAddress(address));
}

export async function canChangeNickname(
  ctx: Context,
  appId: Id,
  address: string,
): Promise<{ canChange: boolean; timeRemaining: number }> {
  const [canChange, timeRemaining] = await ctx.registry.canChangeNickname(toId(appId, 'app'), toAddress(address));
  return { canChange, timeRemaining: Number(timeRemaining) };
}

export async function setNicknameCooldown(
  ctx: Context,
  appId: Id,
  seconds: number | bigint,
  options?: WriteOptions,
): Promise<Written> {
  const cooldown = toInteger(seconds, 'cooldown in seconds', 0, MAX_COOLDOWN_SECONDS);
  return write(ctx, ctx.registry.setNicknameCooldown.populateTransaction(toId(appId, 'app'), cooldown), options);
}

export async function getNicknameCooldown(ctx: Context, appId: Id): Promise<number> {
  return Number(await ctx.registry.appNicknameCooldown(toId(appId, 'app')));
}
