import type { Common } from '@ethereumjs/common';
import { type TypedTransaction, createTxFromRLP } from '@ethereumjs/tx';
import { type Hex, keccak, toHex } from '../bytes';

/** A transaction with what is costly to derive from it. */
export interface SignedTransaction {
  readonly raw: Uint8Array;
  readonly hash: Hex;
  readonly sender: Hex;
  readonly tx: TypedTransaction;
}

export function decodeTransaction(raw: Uint8Array, common: Common): SignedTransaction {
  const tx = createTxFromRLP(raw, { common });
  return { raw, hash: toHex(keccak(raw)), sender: toHex(tx.getSenderAddress().bytes), tx };
}

export function feeCapOf(tx: TypedTransaction): bigint {
  return 'maxFeePerGas' in tx ? tx.maxFeePerGas : tx.gasPrice;
}

export function tipCapOf(tx: TypedTransaction): bigint {
  return 'maxPriorityFeePerGas' in tx ? tx.maxPriorityFeePerGas : tx.gasPrice;
}

/** What it pays for each unit of gas in a block with this base fee. */
export function gasPriceOf(tx: TypedTransaction, baseFee = 0n): bigint {
  const [offered, cap] = [baseFee + tipCapOf(tx), feeCapOf(tx)];
  return offered < cap ? offered : cap;
}

/** The most that it can take from its sender. */
export function maxCostOf(tx: TypedTransaction): bigint {
  return tx.gasLimit * feeCapOf(tx) + tx.value;
}
