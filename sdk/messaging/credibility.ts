import { describeAmount, toToken } from '../chain/tokens';
import { toAddress } from '../core/inputs';
import { allPages } from '../core/lists';
import { type Context, requireExtended } from './context';

export interface RecipientStats {
  depositsReceived: number;
  depositsReleased: number;
  depositsRefunded: number;
  depositsExpired: number;
}

export interface TokenTotals {
  token: string;
  earned: bigint;
  refunded: bigint;
  formattedEarned: string;
  formattedRefunded: string;
}

export interface WalletCredibility extends Omit<RecipientStats, 'depositsExpired'> {
  /** From 0 to 100. */
  responseRate: number;
  /** Base units of all tokens added together, as the original counts them. `tokens` keeps them apart. */
  totalEarned: bigint;
  totalRefunded: bigint;
  /** As in `0.15 USDC, 1 ETH`. Null if there is no history, or the contract does not tell the tokens. */
  formattedEarned: string | null;
  formattedRefunded: string | null;
  tokens: TokenTotals[];
}

export async function getRecipientStats(ctx: Context, wallet: string): Promise<RecipientStats> {
  const stats = await ctx.escrow.getRecipientStats(toAddress(wallet));
  return {
    depositsReceived: Number(stats.depositsReceived),
    depositsReleased: Number(stats.depositsReleased),
    depositsRefunded: Number(stats.depositsRefunded),
    depositsExpired: Number(stats.depositsExpired),
  };
}

/** In basis points, from 0 to 10,000. */
export async function getResponseRate(ctx: Context, wallet: string): Promise<number> {
  return Number(await ctx.escrow.getResponseRate(toAddress(wallet)));
}

async function totalsByToken(ctx: Context, wallet: string): Promise<TokenTotals[]> {
  if (!ctx.extended) return [];
  const totals = await allPages((offset, limit) => ctx.escrow.getTokenTotalsPage(wallet, offset, limit));
  return Promise.all(
    totals.map(async ({ token, earned, refunded }) => ({
      token,
      earned,
      refunded,
      formattedEarned: await describeAmount(ctx, token, earned),
      formattedRefunded: await describeAmount(ctx, token, refunded),
    })),
  );
}

async function totalsIn(ctx: Context, wallet: string, token: string): Promise<{ earned: bigint; refunded: bigint }> {
  requireExtended(ctx, 'count earnings by token');
  const { earned, refunded } = await ctx.escrow.getTokenTotals(toAddress(wallet), toToken(token));
  return { earned, refunded };
}

/** In base units of `token`, or of all tokens added together if none is given. */
export async function getAmountEarned(ctx: Context, wallet: string, token?: string): Promise<bigint> {
  return token === undefined ? ctx.escrow.amountEarned(toAddress(wallet)) : (await totalsIn(ctx, wallet, token)).earned;
}

/** In base units of `token`, or of all tokens added together if none is given. */
export async function getAmountRefunded(ctx: Context, wallet: string, token?: string): Promise<bigint> {
  if (token === undefined) return ctx.escrow.amountRefunded(toAddress(wallet));
  return (await totalsIn(ctx, wallet, token)).refunded;
}

/** How reliably a wallet answers paid messages, and what it has earned by that. */
export async function getWalletCredibility(ctx: Context, wallet: string): Promise<WalletCredibility> {
  const address = toAddress(wallet);
  const [credibility, tokens] = await Promise.all([ctx.escrow.getCredibility(address), totalsByToken(ctx, address)]);
  return {
    responseRate: Number(credibility.responseRate) / 100,
    depositsReceived: Number(credibility.depositsReceived),
    depositsReleased: Number(credibility.depositsReleased),
    depositsRefunded: Number(credibility.depositsRefunded),
    totalEarned: credibility.totalEarned,
    totalRefunded: credibility.totalRefunded,
    formattedEarned: tokens.map(({ formattedEarned }) => formattedEarned).join(', ') || null,
    formattedRefunded: tokens.map(({ formattedRefunded }) => formattedRefunded).join(', ') || null,
    tokens,
  };
}
