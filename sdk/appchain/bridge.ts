import { type ContractTransaction, isHexString, ZeroAddress } from 'ethers';
import { accountOf } from '../chain/connection';
import type { RpcReceipt } from '../chain/rpc';
import { NATIVE_TOKEN, type Payment, toToken, toUnits, writeAndPay } from '../chain/tokens';
import { write } from '../chain/writes';
import type { Amount } from '../core/amounts';
import { MAILBOX_ADDRESS } from '../core/deployment';
import { AntennaError, invalidInput } from '../core/errors';
import { toAddress, toInteger } from '../core/inputs';
import { type WaitOptions, waitSecondsOf } from './anchors';
import { gatewayOf, mailboxOf } from './bridge-contracts';
import type { Context } from './context';
import { postedIn } from './messages';
import { follow, getMessages, trackInbound, trackOutbound } from './tracking';
import type { InboundMessage, OutboundMessage, PostedMessage } from './types';

export interface TransferOptions extends WaitOptions {
  /** The default is the coin. */
  token?: string;
  /** The default is the wallet itself. */
  to?: string;
}

export interface CallOptions extends WaitOptions {
  /** The least gas that the recipient gets. The default is 200,000, and the limit 5,000,000. */
  gasLimit?: number;
}

const NO_PAYMENT = { token: NATIVE_TOKEN, amount: 0n };

function postedBy(poster: string): (receipt: RpcReceipt) => { posted: PostedMessage } {
  return ({ logs, transactionHash }) => {
    const [posted] = postedIn(logs, poster);
    if (posted) return { posted };
    throw new AntennaError('NO_BRIDGE', `Transaction ${transactionHash} posted no message.`, {
      hint: 'Check that the endpoint is an appchain with a Mailbox.',
    });
  };
}

async function sendIn(
  ctx: Context,
  populated: Promise<ContractTransaction>,
  payment: Payment,
  options: WaitOptions,
): Promise<InboundMessage> {
  waitSecondsOf(options);
  const sent = await writeAndPay(await ctx.outer(), populated, payment, undefined, postedBy((await populated).to));
  options.onProgress?.(`Sent in transaction ${sent.txHash}.`);
  return follow(ctx, () => trackInbound(ctx, sent.posted as PostedMessage), options);
}

async function sendOut(
  ctx: Context,
  populated: Promise<ContractTransaction>,
  options: WaitOptions,
): Promise<OutboundMessage> {
  waitSecondsOf(options);
  const sent = await write(ctx, populated, undefined, postedBy(MAILBOX_ADDRESS));
  options.onProgress?.(`Sent in transaction ${sent.txHash}.`);
  return follow(ctx, () => trackOutbound(ctx, (sent.posted as PostedMessage).id), options);
}

/** What stands on the appchain for an asset of the outer chain. Null until its first deposit has arrived. */
export async function getBridgedToken(ctx: Context, token: string): Promise<string | null> {
  const [asset, { chainId }, mailbox] = [toToken(token), await ctx.outer(), mailboxOf(ctx)];
  if (asset === NATIVE_TOKEN && Number(await mailbox.settlementChainId()) === chainId) return NATIVE_TOKEN;
  const bridged = await mailbox.bridgedToken(chainId, asset);
  return bridged === ZeroAddress ? null : bridged;
}

export async function deposit(ctx: Context, amount: Amount, options: TransferOptions): Promise<InboundMessage> {
  const [token, outer] = [toToken(options.token ?? NATIVE_TOKEN), await ctx.outer()];
  const recipient = toAddress(options.to ?? accountOf(outer).address);
  const units = await toUnits(outer, token, amount);
  const { gateway, isWritable } = await gatewayOf(ctx);
  if (!isWritable) {
    throw new AntennaError('NO_WAY_BACK', `The appchain sends nothing to chain ${outer.chainId}.`, {
      hint: "A deposit could not be withdrawn. Have the operator add that chain to the node's write_chains.",
    });
  }
  return sendIn(ctx, gateway.deposit.populateTransaction(token, units, recipient), { token, amount: units }, options);
}

/** A token may be given by its address on either chain. */
async function localToken(ctx: Context, token: string): Promise<string> {
  if (token === NATIVE_TOKEN || (await mailboxOf(ctx).assetOf(token)).chainId > 0n) return token;
  const bridged = await getBridgedToken(ctx, token);
  if (bridged !== null) return bridged;
  throw new AntennaError('NOT_BRIDGED', `The token ${token} did not come over a bridge.`, {
    hint: 'Only the coin and deposited tokens can be withdrawn.',
  });
}

export async function withdraw(ctx: Context, amount: Amount, options: TransferOptions): Promise<OutboundMessage> {
  const recipient = toAddress(options.to ?? accountOf(ctx).address);
  // On a chain with no Mailbox this fails, before any coin is sent to an empty address.
  await mailboxOf(ctx).settlementChainId();
  const token = await localToken(ctx, toToken(options.token ?? NATIVE_TOKEN));
  const units = await toUnits(ctx, token, amount);
  const value = token === NATIVE_TOKEN ? units : 0n;
  return sendOut(ctx, mailboxOf(ctx).withdraw.populateTransaction(token, units, recipient, { value }), options);
}

function toCall(to: string, data: string, { gasLimit = 200_000 }: CallOptions): [string, string, number] {
  if (!isHexString(data, true)) throw invalidInput('The calldata is not hex.', 'Give 0x and whole bytes.');
  return [toAddress(to), data, toInteger(gasLimit, 'gas limit', 0, 5_000_000)];
}

export async function callIn(ctx: Context, to: string, data: string, options: CallOptions): Promise<InboundMessage> {
  const call = toCall(to, data, options);
  const { gateway } = await gatewayOf(ctx);
  return sendIn(ctx, gateway.post.populateTransaction(...call), NO_PAYMENT, options);
}

export async function callOut(ctx: Context, to: string, data: string, options: CallOptions): Promise<OutboundMessage> {
  const call = toCall(to, data, options);
  const { chainId } = await ctx.outer();
  return sendOut(ctx, mailboxOf(ctx).post.populateTransaction(chainId, ...call), options);
}

export async function refund(ctx: Context, txHash: string, options: WaitOptions): Promise<OutboundMessage> {
  const stuck = (await getMessages(ctx, txHash)).find(({ status }) => status === 'Failed' || status === 'Refused');
  if (stuck) return sendOut(ctx, mailboxOf(ctx).refund.populateTransaction(stuck.message), options);
  throw new AntennaError('NOT_REFUNDABLE', 'That transaction has no deposit that failed.', {
    hint: 'See `antenna bridge status`.',
  });
}
