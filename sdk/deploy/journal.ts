import type { EIP1193Provider } from '@nomicfoundation/ignition-core';
import { toQuantity } from 'ethers';
import { existsSync } from 'node:fs';
import { readFile, rename, rm, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { isRecord, tryJson } from '../core/text';

/** The fields that we read of one line in Ignition's journal. */
interface Entry {
  type: string;
  hash: string;
  receipt: { blockHash: string; blockNumber: number };
}

/** The folder of one chain's journal, named as Hardhat names it. */
export function chainFolder(parent: string, chainId: number): string {
  return join(parent, `chain-${chainId}`);
}

/** Leaves in `folder` a journal that Ignition can resume on this chain, or none. */
export async function prepareJournal(folder: string, provider: EIP1193Provider): Promise<void> {
  const file = join(folder, 'journal.jsonl');
  if (!existsSync(file)) return;
  const lines = (await readFile(file, 'utf8')).split('\n');
  const entries = lines.map((line) => tryJson(line) as Entry | undefined);

  const confirmed = entries.findLast((entry) => entry?.type === 'TRANSACTION_CONFIRM');
  if (!entries.some((entry) => entry?.type === 'TRANSACTION_SEND')) {
    // Nothing was spent, so the journal should not tie the next run to this account and these options.
    await rm(file);
  } else if (confirmed !== undefined && !(await isOnChain(confirmed, provider))) {
    // Kept, because a node that is still syncing looks just like a chain that was restarted.
    await rename(folder, `${folder}.until-${Date.now()}`);
  } else {
    const finished = lines.slice(0, entries.findLastIndex(isFinished) + 1);
    await truncate(file, Buffer.byteLength(finished.join('\n')));
  }
}

/**
 * Ignition will not go on after a line that was cut short, or a send that it announced and never recorded, as when
 * the wallet ran dry. Forgetting that send costs, at worst, one contract deployed twice.
 */
function isFinished(entry: Entry | undefined): boolean {
  return entry !== undefined && entry.type !== 'TRANSACTION_PREPARE_SEND';
}

/** Either proof will do: nodes drop the receipts of old transactions, and a reorg moves one to another block. */
async function isOnChain({ hash, receipt }: Entry, provider: EIP1193Provider): Promise<boolean> {
  const params = [toQuantity(receipt.blockNumber), false];
  const block = await provider.request({ method: 'eth_getBlockByNumber', params });
  if (isRecord(block) && block.hash === receipt.blockHash) return true;
  return (await provider.request({ method: 'eth_getTransactionReceipt', params: [hash] })) !== null;
}
