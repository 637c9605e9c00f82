import type { BlockHeader } from '@ethereumjs/block';
import { RLP } from '@ethereumjs/rlp';
import { Capability, TransactionType, type TypedTransaction, getCalldataFloorGas } from '@ethereumjs/tx';
import { messageOf } from '../../core/errors';
import { NO_BYTES, toBigInt } from '../bytes';
import { type RpcError, refused } from '../errors';
import { type SignedTransaction, decodeTransaction, feeCapOf, tipCapOf } from '../execution/transaction';

const ETHER = 10n ** 18n;
const MAX_FEE = ETHER;
const FIRST_LIST_BYTE = 0xc0;
/** The EIP that brings each type that the node accepts. */
const TYPE_EIPS: Record<number, number | undefined> = { 1: 2930, 2: 1559, 4: 7702 };

/** The library's complaints, in geth's words. */
const WORDINGS: [RegExp, string][] = [
  [/EIP-7825/, 'transaction gas limit too high: the cap is 16777216'],
  [/initcode size/, 'max initcode size exceeded'],
  [/maxFeePerGas cannot be less/, 'max priority fee per gas higher than max fee per gas'],
  [
    /authorization list (is|cannot be) empty|empty authorization/i,
    'set code tx must have at least one authorization tuple',
  ],
  [/signature|not signed|y-parity|v value/i, 'invalid sender: invalid transaction v, r, s values'],
];

function claimedChainId(raw: Uint8Array, typed: boolean): bigint | undefined {
  try {
    const fields = RLP.decode(typed ? raw.subarray(1) : raw) as Uint8Array[];
    if (typed) return toBigInt(fields[0] ?? NO_BYTES);
    const v = toBigInt(fields[6] ?? NO_BYTES);
    return v >= 35n ? (v - 35n) / 2n : undefined;
  } catch {
    return undefined;
  }
}

function undecodable(error: unknown, claimed: bigint | undefined, chainId: bigint): RpcError {
  if (claimed !== undefined && claimed !== chainId) {
    return refused(`invalid sender: invalid chain id for signer: have ${claimed} want ${chainId}`);
  }
  const message = messageOf(error);
  const wording = WORDINGS.find(([pattern]) => pattern.test(message))?.[1];
  return refused(wording ?? `invalid transaction: ${message.replace(/ \(tx type=.*$/s, '').slice(0, 200)}`);
}

export function checkIntrinsicGas(tx: TypedTransaction): void {
  const intrinsic = tx.getIntrinsicGas();
  if (tx.gasLimit < intrinsic) throw refused(`intrinsic gas too low: gas ${tx.gasLimit}, minimum needed ${intrinsic}`);
  const floor = getCalldataFloorGas(tx);
  if (tx.gasLimit < floor) {
    throw refused(`insufficient gas for floor data gas cost: gas ${tx.gasLimit}, minimum needed ${floor}`);
  }
}

function checkFees(tx: TypedTransaction, { baseFeePerGas = 0n }: BlockHeader, gasFree: boolean): void {
  const fee = tx.gasLimit * feeCapOf(tx);
  if (fee > MAX_FEE) {
    const ether = (Number(fee) / Number(ETHER)).toFixed(2);
    throw refused(`tx fee (${ether} ether) exceeds the configured cap (1.00 ether)`);
  }
  // geth lets it wait for the fee to fall. Without empty blocks the fee may never fall, and the nonce would be stuck.
  if (feeCapOf(tx) < baseFeePerGas) {
    throw refused(`max fee per gas less than block base fee: maxFeePerGas: ${feeCapOf(tx)}, baseFee: ${baseFeePerGas}`);
  }
  if (!gasFree && tipCapOf(tx) === 0n) {
    throw refused('transaction underpriced: gas tip cap 0, minimum needed 1');
  }
}

export interface AdmissionRules {
  /** The block that it would go into. */
  next: BlockHeader;
  gasFree: boolean;
  maxBytes: number;
}

/** Decodes a transaction, and applies every rule that does not depend on its sender's account. */
export function admit(raw: Uint8Array, { next, gasFree, maxBytes }: AdmissionRules): SignedTransaction {
  const { common } = next;
  const [type] = raw;
  if (type === undefined) throw refused('typed transaction too short');
  if (type === TransactionType.BlobEIP4844) {
    throw refused('transaction type not supported: this chain carries no blobs, so send the data as calldata');
  }
  const typed = type < FIRST_LIST_BYTE;
  if (typed && !common.isActivatedEIP(TYPE_EIPS[type] ?? 0)) throw refused('transaction type not supported');
  if (raw.length > maxBytes) throw refused(`oversized data: transaction size ${raw.length}, limit ${maxBytes}`);

  let signed: SignedTransaction;
  try {
    signed = decodeTransaction(raw, common);
  } catch (error) {
    throw undecodable(error, claimedChainId(raw, typed), common.chainId());
  }

  const { tx } = signed;
  // A block holds the canonical bytes, so any others would be known under a hash that no block has.
  if (Buffer.compare(tx.serialize(), raw) !== 0) throw refused('rlp: non-canonical transaction encoding');
  if (!typed && !tx.supports(Capability.EIP155ReplayProtection)) {
    throw refused('only replay-protected (EIP-155) transactions allowed over RPC');
  }
  if (tx.gasLimit > next.gasLimit) throw refused('exceeds block gas limit');
  checkIntrinsicGas(tx);
  checkFees(tx, next, gasFree);
  return signed;
}
