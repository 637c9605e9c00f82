import type { BlockHeader } from '@ethereumjs/block';
import { RLP } from '@ethereumjs/rlp';
import { type TypedTransaction, createTxFromRLP } from '@ethereumjs/tx';
import { type Hex, keccak, toBigInt, toHex, toQuantity } from '../bytes';
import type { BlockStore, TransactionPosition } from '../chain/block-store';
import { type FoundLog, logsOf } from '../chain/logs';
import type { StoredBlock } from '../chain/records';
import { bloomOf } from '../execution/receipt';
import { type SignedTransaction, feeCapOf, gasPriceOf } from '../execution/transaction';

// Chain data as geth's JSON has it. A field that is undefined is left out.
export type Json = Record<string, unknown>;
export type LogJson = Json & { address: Hex; topics: Hex[]; data: Hex };

const maybeQuantity = (value: bigint | undefined): Hex | undefined => (value === undefined ? value : toQuantity(value));
const bytesAsQuantity = (value: Uint8Array): Hex => toQuantity(toBigInt(value));

export function formatHeader(header: BlockHeader, hash: Hex | null): Json {
  return {
    number: toQuantity(header.number),
    hash,
    parentHash: toHex(header.parentHash),
    nonce: toHex(header.nonce),
    mixHash: toHex(header.mixHash),
    sha3Uncles: toHex(header.uncleHash),
    logsBloom: toHex(header.logsBloom),
    stateRoot: toHex(header.stateRoot),
    transactionsRoot: toHex(header.transactionsTrie),
    receiptsRoot: toHex(header.receiptTrie),
    miner: toHex(header.coinbase.bytes),
    difficulty: toQuantity(header.difficulty),
    extraData: toHex(header.extraData),
    gasLimit: toQuantity(header.gasLimit),
    gasUsed: toQuantity(header.gasUsed),
    timestamp: toQuantity(header.timestamp),
    baseFeePerGas: maybeQuantity(header.baseFeePerGas),
    withdrawalsRoot: header.withdrawalsRoot && toHex(header.withdrawalsRoot),
    blobGasUsed: maybeQuantity(header.blobGasUsed),
    excessBlobGas: maybeQuantity(header.excessBlobGas),
    parentBeaconBlockRoot: header.parentBeaconBlockRoot && toHex(header.parentBeaconBlockRoot),
    requestsHash: header.requestsHash && toHex(header.requestsHash),
  };
}

export function formatBlock(block: StoredBlock, transactions: (Hex | Json)[]): Json {
  const { uncles, withdrawals } = block.parts;
  return {
    ...formatHeader(block.header, block.hash),
    size: toQuantity(block.size),
    transactions,
    uncles: uncles.map((uncle) => toHex(keccak(RLP.encode(uncle)))),
    withdrawals: withdrawals?.map(([index, validatorIndex, address, amount]) => ({
      index: bytesAsQuantity(index),
      validatorIndex: bytesAsQuantity(validatorIndex),
      address: toHex(address),
      amount: bytesAsQuantity(amount),
    })),
  };
}

/** The block that would be sealed now. It has no hash, and has not been given its transactions. */
export function formatPendingBlock(header: BlockHeader): Json {
  const size = toQuantity(header.serialize().length);
  return {
    ...formatHeader(header, null),
    size,
    transactions: [],
    uncles: [],
    withdrawals: header.withdrawalsRoot && [],
  };
}

function typedFields(tx: TypedTransaction): Json {
  if (!('accessList' in tx)) return { chainId: tx.v && tx.v >= 35n ? toQuantity((tx.v - 35n) / 2n) : undefined };
  return {
    chainId: toQuantity(tx.chainId),
    yParity: maybeQuantity(tx.v),
    accessList: tx.accessList.map(([address, keys]) => ({ address: toHex(address), storageKeys: keys.map(toHex) })),
    ...('maxFeePerGas' in tx && {
      maxFeePerGas: toQuantity(tx.maxFeePerGas),
      maxPriorityFeePerGas: toQuantity(tx.maxPriorityFeePerGas),
    }),
    ...('maxFeePerBlobGas' in tx && {
      maxFeePerBlobGas: toQuantity(tx.maxFeePerBlobGas),
      blobVersionedHashes: tx.blobVersionedHashes,
    }),
    ...('authorizationList' in tx && {
      authorizationList: tx.authorizationList.map(([chainId, address, nonce, yParity, r, s]) => ({
        chainId: bytesAsQuantity(chainId),
        address: toHex(address),
        nonce: bytesAsQuantity(nonce),
        yParity: bytesAsQuantity(yParity),
        r: bytesAsQuantity(r),
        s: bytesAsQuantity(s),
      })),
    }),
  };
}

export function formatTransaction({ tx, hash, sender }: SignedTransaction, position?: TransactionPosition): Json {
  return {
    hash,
    blockHash: position?.block.hash ?? null,
    blockNumber: position ? toQuantity(position.block.number) : null,
    blockTimestamp: position ? toQuantity(position.block.timestamp) : null,
    transactionIndex: position ? toQuantity(position.index) : null,
    type: toQuantity(tx.type),
    from: sender,
    to: tx.to ? toHex(tx.to.bytes) : null,
    nonce: toQuantity(tx.nonce),
    value: toQuantity(tx.value),
    input: toHex(tx.data),
    gas: toQuantity(tx.gasLimit),
    gasPrice: toQuantity(position ? gasPriceOf(tx, position.block.header.baseFeePerGas) : feeCapOf(tx)),
    v: maybeQuantity(tx.v),
    r: maybeQuantity(tx.r),
    s: maybeQuantity(tx.s),
    ...typedFields(tx),
  };
}

export function formatMinedTransaction(blocks: BlockStore, position: TransactionPosition): Json {
  const raw = blocks.transaction(position);
  const { transactionHash: hash, from: sender } = blocks.receipt(position);
  const tx = createTxFromRLP(raw, { common: position.block.header.common });
  return formatTransaction({ raw, hash, sender, tx }, position);
}

export function formatLog({
  block,
  index,
  transactionHash,
  logIndex,
  log: [address, topics, data],
}: FoundLog): LogJson {
  return {
    address: toHex(address),
    topics: topics.map(toHex),
    data: toHex(data),
    blockNumber: toQuantity(block.number),
    blockHash: block.hash,
    blockTimestamp: toQuantity(block.timestamp),
    transactionHash,
    transactionIndex: toQuantity(index),
    logIndex: toQuantity(logIndex),
    removed: false,
  };
}

export function formatReceipt(blocks: BlockStore, position: TransactionPosition): Json {
  const receipt = blocks.receipt(position);
  const { block, index } = position;
  return {
    transactionHash: receipt.transactionHash,
    transactionIndex: toQuantity(index),
    blockHash: block.hash,
    blockNumber: toQuantity(block.number),
    type: toQuantity(receipt.type),
    from: receipt.from,
    to: receipt.to ?? null,
    contractAddress: receipt.contractAddress ?? null,
    ...(receipt.outcome.length === 32
      ? { root: toHex(receipt.outcome) }
      : { status: bytesAsQuantity(receipt.outcome) }),
    gasUsed: toQuantity(receipt.gasUsed),
    cumulativeGasUsed: toQuantity(receipt.cumulativeGasUsed),
    effectiveGasPrice: toQuantity(receipt.effectiveGasPrice),
    ...(receipt.blobGasUsed > 0n && {
      blobGasUsed: toQuantity(receipt.blobGasUsed),
      blobGasPrice: toQuantity(block.header.getBlobGasPrice()),
    }),
    logs: logsOf(position, receipt).map(formatLog),
    logsBloom: toHex(bloomOf(receipt.logs)),
  };
}
