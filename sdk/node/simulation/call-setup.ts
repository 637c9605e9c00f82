import { type Block, type BlockHeader, createBlockHeader } from '@ethereumjs/block';
import type { Common } from '@ethereumjs/common';
import { type TypedTransaction, type TypedTxData, createTx } from '@ethereumjs/tx';
import { Address, bigIntToUnpaddedBytes } from '@ethereumjs/util';
import { messageOf } from '../../core/errors';
import { type Hex, fromHex } from '../bytes';
import { invalidParams, refused } from '../errors';
import { blockOf } from '../execution/execution';
import { feeCapOf, maxCostOf } from '../execution/transaction';
import { checkIntrinsicGas } from '../pool/admission';
import type { JournaledState } from '../state/journaled-state';
import type { BlockOverride, CallJob, CallRequest, Overrides } from './job';

export const NOBODY: Hex = `0x${'0'.repeat(40)}`;

const addressOf = (hex: Hex): Address => new Address(fromHex(hex));

export function offeredFee(call: CallRequest): bigint {
  return call.maxFeePerGas ?? call.gasPrice ?? 0n;
}

/** The block that a call runs in. As in geth, one that offers no fee sees a base fee of zero. */
export function callBlock(header: BlockHeader, call: CallRequest, override: BlockOverride = {}): Block {
  const copy = createBlockHeader(header, { common: header.common, freeze: false });
  const baseFee = override.baseFeePerGas ?? (offeredFee(call) > 0n ? header.baseFeePerGas : 0n);
  Object.assign(copy, {
    number: override.number ?? header.number,
    timestamp: override.time ?? header.timestamp,
    gasLimit: override.gasLimit ?? header.gasLimit,
    coinbase: override.feeRecipient ? addressOf(override.feeRecipient) : header.coinbase,
    mixHash: override.prevRandao ? fromHex(override.prevRandao) : header.mixHash,
    baseFeePerGas: header.baseFeePerGas === undefined ? undefined : baseFee,
  });
  return blockOf(copy);
}

export async function applyOverrides(state: JournaledState, { stateOverrides = {} }: Overrides): Promise<void> {
  for (const [name, { balance, nonce, code, state: whole, stateDiff }] of Object.entries(stateOverrides)) {
    const address = addressOf(name as Hex);
    if (whole && stateDiff) throw invalidParams(`account ${name} has both 'state' and 'stateDiff'`);
    await state.modifyAccountFields(address, { balance, nonce });
    if (code) await state.putCode(address, fromHex(code));
    if (whole) await state.clearStorage(address);
    for (const [key, value] of Object.entries(whole ?? stateDiff ?? {})) {
      await state.putStorage(address, fromHex(key as Hex), fromHex(value));
    }
  }
}

function typedFields(call: CallRequest, common: Common): object {
  const { accessList, authorizationList, gasPrice } = call;
  if (!common.isActivatedEIP(1559)) {
    return accessList ? { type: 1, accessList, gasPrice: offeredFee(call) } : { type: 0, gasPrice: offeredFee(call) };
  }
  const fees = { maxFeePerGas: offeredFee(call), maxPriorityFeePerGas: call.maxPriorityFeePerGas ?? gasPrice ?? 0n };
  if (fees.maxPriorityFeePerGas > fees.maxFeePerGas) {
    if (fees.maxFeePerGas > 0n) throw refused('max priority fee per gas higher than max fee per gas');
    fees.maxPriorityFeePerGas = 0n;
  }
  if (!authorizationList?.length) return { type: 2, accessList, ...fees };
  const tuples = authorizationList.map(({ chainId, address, nonce, yParity, r, s }) =>
    [chainId, address, nonce, yParity, r, s].map((item) =>
      typeof item === 'string' ? fromHex(item) : bigIntToUnpaddedBytes(item),
    ),
  );
  return { type: 4, accessList, authorizationList: tuples, ...fees };
}

/** An unsigned transaction that runs as its `from`, which may be a contract. */
export async function callTransaction(
  { call }: CallJob,
  { header, common }: Block,
  state: JournaledState,
): Promise<TypedTransaction> {
  const { from = NOBODY, to, data, value } = call;
  const sender = addressOf(from);
  const fields = { to, value, data: data && fromHex(data), ...typedFields(call, common) };
  let tx: TypedTransaction;
  try {
    tx = createTx(fields as TypedTxData, { common, freeze: false });
  } catch (error) {
    throw refused(messageOf(error).replace(/ \(tx type=.*$/s, ''));
  }
  // Set afterwards, because a call may have more gas than a transaction can.
  Object.assign(tx, { gasLimit: call.gas, getSenderAddress: () => sender });

  const baseFee = header.baseFeePerGas ?? 0n;
  if (feeCapOf(tx) < baseFee) {
    const fees = `maxFeePerGas: ${feeCapOf(tx)}, baseFee: ${baseFee}`;
    throw refused(`max fee per gas less than block base fee: address ${from}, ${fees}`);
  }
  const balance = (await state.getAccount(sender))?.balance ?? 0n;
  if (balance < maxCostOf(tx)) {
    throw refused(`insufficient funds for gas * price + value: address ${from} have ${balance} want ${maxCostOf(tx)}`);
  }
  checkIntrinsicGas(tx);
  state.passAsWallet(from);
  return tx;
}
