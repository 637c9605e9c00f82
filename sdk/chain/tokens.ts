import { type ContractTransaction, ZeroAddress } from 'ethers';
import { type Amount, formatAmount, parseAmount } from '../core/amounts';
import { createLock, type Lock, remember } from '../core/async';
import { AntennaError, hasCode, invalidInput } from '../core/errors';
import { toAddress } from '../core/inputs';
import { printable } from '../core/text';
import { IERC20Metadata__factory } from '../typechain';
import { bind } from './bindings';
import type { Budget } from './budget';
import { accountOf, type Connection } from './connection';
import { RevertError } from './reverts';
import type { RpcReceipt } from './rpc';
import type { Call } from './send-queue';
import {
  broadcast,
  checkWriteOptions,
  confirm,
  pollUntil,
  waitForReceipt,
  write,
  type WriteOptions,
  type Written,
} from './writes';

/** Stands for the chain's own coin wherever a token address goes. */
export const NATIVE_TOKEN = ZeroAddress;

export interface TokenInfo {
  address: string;
  decimals: number;
  /** The token's own claim: anyone can name a token USDC. */
  symbol: string;
}

/** What a connection remembers about tokens. */
export interface TokenState {
  info: Map<string, Promise<TokenInfo>>;
  /** Per token: an approval is for one payment, so the next waits until the last one is mined. */
  payments: Map<string, { lock: Lock; lastTxHash?: string }>;
  budget: Budget | undefined;
}

export type TokenConnection = Connection & { tokens: TokenState };

export function newTokenState(budget?: Budget): TokenState {
  return { info: new Map(), payments: new Map(), budget };
}

/** A token address, or `native`, `ETH` or `AVAX` for the chain's coin. */
export function toToken(token: string): string {
  return /^\s*(native|eth|avax|0|0x0)\s*$/i.test(token) ? NATIVE_TOKEN : toAddress(token, 'token address');
}

const AVALANCHE_CHAIN_IDS = [43114, 43113];

async function loadTokenInfo(chain: Connection, address: string): Promise<TokenInfo> {
  if (address === NATIVE_TOKEN) {
    return { address, decimals: 18, symbol: AVALANCHE_CHAIN_IDS.includes(chain.chainId) ? 'AVAX' : 'ETH' };
  }
  const token = bind(IERC20Metadata__factory, address, chain.runner);
  const [decimals, symbol] = await Promise.all([
    token.decimals().catch((error: unknown) => {
      if (error instanceof AntennaError && !(error instanceof RevertError) && !hasCode(error, 'NO_CONTRACT'))
        throw error;
      return undefined;
    }),
    token.symbol().catch(() => 'tokens'),
  ]);
  if (decimals !== undefined && decimals <= 77n) {
    return { address, decimals: Number(decimals), symbol: printable(symbol.slice(0, 16)) };
  }
  throw new AntennaError(
    'NOT_A_TOKEN',
    `${address} is not an ERC-20 token with decimals() on chain ${chain.chainId}.`,
    {
      hint: 'Check the address and the chain, or use `native` for the coin.',
    },
  );
}

export function tokenInfo(chain: TokenConnection, token: string): Promise<TokenInfo> {
  const address = toToken(token);
  return remember(chain.tokens.info, address, () => loadTokenInfo(chain, address));
}

export async function toUnits(chain: TokenConnection, token: string, amount: Amount): Promise<bigint> {
  return parseAmount(amount, typeof amount === 'bigint' ? 0 : (await tokenInfo(chain, token)).decimals);
}

/** As in `0.15 USDC`. A token that tells no decimals shows its base units. */
export async function describeAmount(chain: TokenConnection, token: string, units: bigint): Promise<string> {
  try {
    const { decimals, symbol } = await tokenInfo(chain, token);
    return `${formatAmount(units, decimals)} ${symbol}`;
  } catch (error) {
    if (hasCode(error, 'NOT_A_TOKEN')) return `${units} units of ${token}`;
    throw error;
  }
}

export interface Payment {
  token: string;
  amount: bigint;
}

async function approveExactly(chain: TokenConnection, { token, amount }: Payment, spender: string): Promise<void> {
  const { address } = accountOf(chain);
  const erc20 = bind(IERC20Metadata__factory, token, chain.runner);
  const [balance, allowance] = await Promise.all([erc20.balanceOf(address), erc20.allowance(address, spender)]);
  if (balance < amount) {
    const [held, needed] = await Promise.all([balance, amount].map((units) => describeAmount(chain, token, units)));
    throw new AntennaError('INSUFFICIENT_BALANCE', `The wallet ${address} has ${held}, and this costs ${needed}.`, {
      hint: `Fund it with the token at ${token}.`,
    });
  }
  if (allowance >= amount) return;

  // USDT and its kind refuse to change an allowance that is not zero.
  for (const target of allowance > 0n ? [0n, amount] : [amount]) {
    await write(chain, erc20.approve.populateTransaction(spender, target));
    if (await pollUntil(chain, async () => (await erc20.allowance(address, spender)) === target, 20)) continue;
    throw invalidInput(`The token at ${token} did not record the approval.`, 'Check that it is a working ERC-20.');
  }
}

/** Sends the coin along, or first approves just that much of the token. */
async function broadcastPaid(chain: TokenConnection, call: Call, payment: Payment): Promise<string> {
  if (payment.token === NATIVE_TOKEN || payment.amount === 0n) return broadcast(chain, call);
  const queue = chain.tokens.payments.get(payment.token) ?? { lock: createLock() };
  chain.tokens.payments.set(payment.token, queue);
  return queue.lock(async () => {
    const earlier = queue.lastTxHash;
    queue.lastTxHash = undefined;
    if (earlier !== undefined) await waitForReceipt(chain, earlier);
    await approveExactly(chain, payment, call.to);
    return (queue.lastTxHash = await broadcast(chain, call));
  });
}

/** A write that costs `payment`, within the client's budget if it has one. */
export async function writeAndPay<Ids>(
  chain: TokenConnection,
  populated: Promise<ContractTransaction>,
  payment: Payment,
  options: WriteOptions | undefined,
  createdIds: (receipt: RpcReceipt) => Ids,
): Promise<Written<Ids>> {
  const call = { ...(await populated), value: payment.token === NATIVE_TOKEN ? payment.amount : 0n };
  checkWriteOptions(options);
  const { budget } = chain.tokens;
  const pay = (): Promise<string> => broadcastPaid(chain, call, payment);
  const txHash = await (budget && payment.amount > 0n ? budget.spend(chain, payment, pay) : pay());
  return confirm(chain, call, txHash, options, createdIds);
}
