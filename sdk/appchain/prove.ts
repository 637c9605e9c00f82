import { toBeHex } from 'ethers';
import { quantity } from '../chain/rpc';
import { AntennaError, invalidInput } from '../core/errors';
import { toAddress, toTxHash } from '../core/inputs';
import { quote } from '../core/text';
import { notAnchored, requireAnchor, toBlock, type WaitOptions } from './anchors';
import type { Context } from './context';
import type { AccountProof, TransactionProof } from './proof-format';

export interface ProveAccountOptions {
  /** Storage slots, as numbers or in hex. */
  slots?: (string | number | bigint)[];
  /** The default is the last anchored block. */
  block?: number;
}

interface RpcProof {
  balance: string;
  nonce: string;
  accountProof: string[];
  storageProof: { key: string; value: string; proof: string[] }[];
}

export function unknownTransaction(txHash: string): AntennaError {
  return new AntennaError('TX_NOT_FOUND', `There is no mined transaction ${txHash}.`, {
    hint: 'Check the hash and the chain. A private node shows a wallet only its own transactions.',
  });
}

export async function proveTransaction(ctx: Context, hash: string, options: WaitOptions): Promise<TransactionProof> {
  const txHash = toTxHash(hash);
  const receipt = await ctx.rpc('eth_getTransactionReceipt', txHash);
  if (!receipt) throw unknownTransaction(txHash);
  const block = Number(receipt.blockNumber);
  await requireAnchor(ctx, block, options);
  const proof = await ctx.ask('antenna_proveTransaction', txHash);
  if (proof) return proof;
  throw notAnchored(block);
}

function toSlot(slot: string | number | bigint): string {
  const text = String(slot).trim();
  if (/^(0x[0-9a-f]{1,64}|\d{1,77})$/i.test(text)) return toBeHex(BigInt(text), 32);
  throw invalidInput(`${quote(slot)} is not a storage slot.`, 'Give a whole number, or up to 32 bytes of hex.');
}

export async function proveAccount(ctx: Context, owner: string, options: ProveAccountOptions): Promise<AccountProof> {
  const [address, slots] = [toAddress(owner).toLowerCase(), options.slots?.map(toSlot) ?? []];
  const block = toBlock(options.block ?? Math.max((await ctx.ask('antenna_anchorStatus')).verified, 1));
  const history = await ctx.ask('antenna_proveBlock', block);
  if (!history) throw notAnchored(block);

  const state = (await ctx.transport('eth_getProof', [address, slots, quantity(block)])) as RpcProof;
  return {
    ...history,
    kind: 'account',
    address,
    balance: BigInt(state.balance).toString(),
    nonce: BigInt(state.nonce).toString(),
    accountProof: state.accountProof,
    storage: state.storageProof.map(({ key, value, proof }) => ({
      slot: toSlot(key),
      value: toBeHex(value, 32),
      proof,
    })),
  };
}
