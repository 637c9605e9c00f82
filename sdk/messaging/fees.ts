import { accountOf } from '../chain/connection';
import { describeAmount, NATIVE_TOKEN, type Payment, tokenInfo, toToken, toUnits } from '../chain/tokens';
import { write, type WriteOptions, type Written } from '../chain/writes';
import { type Amount, formatAmount } from '../core/amounts';
import { AntennaError } from '../core/errors';
import { type Id, toAddress, toId } from '../core/inputs';
import type { AntennaRegistry, MessageEscrow } from '../typechain';
import { type Context, requireExtended } from './context';
import { topicFacts } from './topic-facts';

export { getSendTerms } from './terms';

/** Prices the creation of a topic in the app. An amount of 0 makes it free. */
export async function setTopicCreationFee(
  ctx: Context,
  appId: Id,
  token: string,
  amount: Amount,
  options?: WriteOptions,
): Promise<Written> {
  const fee = [toToken(token), await toUnits(ctx, token, amount)] as const;
  return write(ctx, ctx.registry.setTopicCreationFee.populateTransaction(toId(appId, 'app'), ...fee), options);
}

/** Prices each message in the topic. An amount of 0 makes them free. */
export async function setTopicMessageFee(
  ctx: Context,
  topicId: Id,
  token: string,
  amount: Amount,
  options?: WriteOptions,
): Promise<Written> {
  const fee = [toToken(token), await toUnits(ctx, token, amount)] as const;
  return write(ctx, ctx.registry.setTopicMessageFee.populateTransaction(toId(topicId, 'topic'), ...fee), options);
}

/** The topic's price, in base units. `getSendTerms` tells what a given sender pays. */
export async function getTopicMessageFee(ctx: Context, topicId: Id): Promise<Payment> {
  const [token, amount] = await ctx.registry.getTopicMessageFee((await topicFacts(ctx, topicId)).id);
  return { token, amount };
}

export async function getTokenDecimals(ctx: Context, token: string): Promise<number> {
  return (await tokenInfo(ctx, token)).decimals;
}

/** Whole tokens to base units, exactly. Too many decimals is an error. */
export async function parseTokenAmount(ctx: Context, token: string, amount: string | number): Promise<bigint> {
  return toUnits(ctx, token, amount);
}

/** Base units to whole tokens: `0.15`. */
export async function formatTokenAmount(ctx: Context, token: string, amount: bigint): Promise<string> {
  return formatAmount(amount, await getTokenDecimals(ctx, token));
}

/** Base units to whole tokens with the symbol: `0.15 USDC`. */
export async function describeTokenAmount(ctx: Context, token: string, amount: bigint): Promise<string> {
  return describeAmount(ctx, token, amount);
}

/** The native coin that `address` (this wallet unless given) holds, in wei. */
export async function getBalance(ctx: Context, address?: string): Promise<bigint> {
  return BigInt(await ctx.rpc('eth_getBalance', toAddress(address ?? accountOf(ctx).address), 'latest'));
}

async function credits(
  ctx: Context,
  account: string,
  token: string,
): Promise<{ contract: AntennaRegistry | MessageEscrow; amount: bigint }[]> {
  requireExtended(ctx, 'hold credits');
  const contracts = ctx.addresses.escrow === undefined ? [ctx.registry] : [ctx.registry, ctx.escrow];
  return Promise.all(
    contracts.map(async (contract) => ({ contract, amount: await contract.creditOf(account, token) })),
  );
}

/** What is held for `account` (this wallet unless given) because a payout to it failed. */
export async function getCredit(ctx: Context, token: string = NATIVE_TOKEN, account?: string): Promise<bigint> {
  const held = await credits(ctx, toAddress(account ?? accountOf(ctx).address), toToken(token));
  return held.reduce((total, { amount }) => total + amount, 0n);
}

/** Sends this wallet's whole credit in `token` to `to`: one transaction for each contract that holds some. */
export async function withdrawCredit(
  ctx: Context,
  token: string = NATIVE_TOKEN,
  to?: string,
  options?: WriteOptions,
): Promise<Written & { amount: bigint }> {
  const { address } = accountOf(ctx);
  const args = [toToken(token), toAddress(to ?? address)] as const;
  let last: Written | undefined;
  let total = 0n;
  for (const { contract, amount } of await credits(ctx, address, args[0])) {
    if (amount > 0n) last = await write(ctx, contract.withdrawCredit.populateTransaction(...args), options);
    total += amount;
  }
  if (last) return { ...last, amount: total };
  throw new AntennaError('NO_CREDIT', `${address} has no credit in that token.`, {
    hint: 'Check the token and wallet.',
  });
}
