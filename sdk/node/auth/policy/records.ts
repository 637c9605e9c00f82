import { type Hex, toHex } from '../../bytes';
import { hash } from '../../rpc/params';
import type { AntennaNode } from '../../types';
import type { Viewer } from './allow-list';
import type { LogFields } from './contract-policy';
import { type Scope, leading, visibleLogs } from './scope';

interface Parties {
  from: string;
  to?: string | null | undefined;
}

interface ReceiptJson extends Parties {
  gasUsed: string;
  logs: LogFields[];
}

const EMPTY_BLOOM = `0x${'0'.repeat(512)}`;

const isParty = (viewer: Viewer, parties: Parties | null | undefined): parties is Parties =>
  viewer.is(parties?.from) || viewer.is(parties?.to);

function partiesTo({ chain: { blocks }, pool }: AntennaNode, transaction: Hex): Parties | undefined {
  const position = blocks.find(transaction);
  if (position) return blocks.receipt(position);
  const waiting = pool.get(transaction);
  return waiting && { from: waiting.sender, to: waiting.tx.to && toHex(waiting.tx.to.bytes) };
}

// Somebody else's transaction is answered like an unknown one, so that nobody learns whether it exists.

/** For a result that names its sender and recipient. */
export const ownTransaction: Scope = async ({ viewer, next }) => {
  const transaction = (await next()) as Parties | undefined;
  return isParty(viewer, transaction) ? transaction : null;
};

/** For any other result about the transaction whose hash comes first. */
export const byOwnHash: Scope = async ({ params, viewer, node, next }) =>
  isParty(viewer, partiesTo(node, leading(params, hash)[0])) ? next() : null;

async function showReceipt(viewer: Viewer, receipt: ReceiptJson): Promise<object> {
  const alone = { ...receipt, cumulativeGasUsed: receipt.gasUsed };
  if (viewer.is(receipt.from)) return alone;
  return { ...alone, logs: await visibleLogs(viewer, receipt.logs), logsBloom: EMPTY_BLOOM };
}

export const ownReceipt: Scope = async (call) => {
  const receipt = (await ownTransaction(call)) as ReceiptJson | null;
  return receipt && showReceipt(call.viewer, receipt);
};

export const ownReceipts: Scope = async ({ viewer, next }) => {
  const receipts = (await next()) as ReceiptJson[] | undefined;
  const own = receipts?.filter((receipt) => isParty(viewer, receipt));
  return own && Promise.all(own.map((receipt) => showReceipt(viewer, receipt)));
};

export const withoutBloom = (header: object): object => ({ ...header, logsBloom: EMPTY_BLOOM });

export const headerAndOwn: Scope = async ({ viewer, node, next }) => {
  const block = (await next()) as { transactions: (Hex | Parties)[] } | undefined;
  const isOwn = (item: Hex | Parties): boolean =>
    isParty(viewer, typeof item === 'string' ? partiesTo(node, item) : item);
  return block && withoutBloom({ ...block, transactions: block.transactions.filter(isOwn) });
};

export const readableLogs: Scope = async ({ viewer, next }) => visibleLogs(viewer, (await next()) as LogFields[]);
