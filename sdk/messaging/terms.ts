import { accountOf } from '../chain/connection';
import { describeAmount, NATIVE_TOKEN, type Payment, toToken, toUnits } from '../chain/tokens';
import type { Amount } from '../core/amounts';
import { AntennaError } from '../core/errors';
import { type Id, toAddress, toId } from '../core/inputs';
import type { Context } from './context';

/** What one message costs one sender. */
export interface SendTerms extends Payment {
  /** Seconds that the fee waits in escrow for an answer. 0 if it is paid out at once. */
  escrowTimeout: number;
}

export interface FeeCap {
  /** The most to pay, in the fee's own token. Without it, the fee is whatever is asked when the call is made. */
  maxFee?: Amount;
  /** Refuses a fee in any other token, since 5 of one token is not 5 of another. */
  feeToken?: string;
}

/** Gives the fee back, or refuses it. */
export async function withinCap<Fee extends Payment>(ctx: Context, fee: Fee, cap: FeeCap = {}): Promise<Fee> {
  const token = cap.feeToken === undefined ? fee.token : toToken(cap.feeToken);
  const limit = cap.maxFee === undefined ? fee.amount : await toUnits(ctx, token, cap.maxFee);
  if (fee.amount === 0n || (token === fee.token && fee.amount <= limit)) return fee;

  const asked = await describeAmount(ctx, fee.token, fee.amount);
  const why = token === fee.token ? `above your cap of ${await describeAmount(ctx, token, limit)}` : `not in ${token}`;
  throw new AntennaError('FEE_ABOVE_LIMIT', `The fee is ${asked}, which is ${why}.`, {
    hint: 'Nothing was paid. Change the cap if you accept the fee.',
  });
}

async function originalSendTerms(ctx: Context, topicId: number, sender: string): Promise<SendTerms> {
  const [token, amount] = await ctx.registry.getTopicMessageFee(topicId);
  if (amount === 0n || (await ctx.registry.isTopicAdmin(topicId, sender))) {
    return { token: NATIVE_TOKEN, amount: 0n, escrowTimeout: 0 };
  }
  const isEscrowed = ctx.addresses.escrow !== undefined && (await ctx.escrow.isEscrowEnabled(topicId));
  return { token, amount, escrowTimeout: isEscrowed ? Number(await ctx.escrow.topicEscrowTimeout(topicId)) : 0 };
}

/** What `sender` (this wallet unless given) would pay for a message now, exemptions counted. */
export async function getSendTerms(ctx: Context, topicId: Id, sender?: string): Promise<SendTerms> {
  const id = toId(topicId, 'topic');
  const payer = sender === undefined ? accountOf(ctx).address : toAddress(sender);
  if (!ctx.extended) return originalSendTerms(ctx, id, payer);
  const [token, amount, escrowTimeout] = await ctx.registry.getSendTerms(id, payer);
  return { token, amount, escrowTimeout: Number(escrowTimeout) };
}
