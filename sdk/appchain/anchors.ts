import { bind } from '../chain/bindings';
import { quantity } from '../chain/rpc';
import { pollUntil } from '../chain/writes';
import { AntennaError } from '../core/errors';
import { toInteger } from '../core/inputs';
import { type AppChainAnchor, AppChainAnchor__factory } from '../typechain';
import type { Context } from './context';
import { commitsTo, historyLeaf, HistoryTree, MAX_ANCHOR_SPAN, toAnchorRecord } from './history';
import type { AnchorInfo, AnchorRecord, BlockRoots, ConfirmedAnchor } from './types';

export interface WaitOptions {
  /** How long to wait for the next stage. 0 returns at once. The default is 60. */
  waitSeconds?: number;
  /** Gets a line of text at each stage. */
  onProgress?: (text: string) => void;
}

export interface Verification {
  blockNumber: number;
  /** Whether every block that the node serves under this anchor is the one that was anchored. */
  isValid: boolean;
  anchor: AnchorRecord;
}

const DEFAULT_WAIT_SECONDS = 60;

export const toBlock = (value: number): number => toInteger(value, 'block number', 1);

export function waitSecondsOf({ waitSeconds = DEFAULT_WAIT_SECONDS }: WaitOptions): number {
  return toInteger(waitSeconds, 'wait in seconds', 0, 30 * 86_400);
}

export function notAnchored(blockNumber: number): AntennaError {
  return new AntennaError('NOT_ANCHORED', `Block ${blockNumber} is not anchored yet.`, {
    hint: 'Try again after the next anchor, or force one with `antenna appchain anchor`.',
    retryable: true,
  });
}

export async function anchorContract(ctx: Context): Promise<AppChainAnchor> {
  const outer = await ctx.outer();
  const address = ctx.trustedAnchor ?? (await ctx.ask('antenna_anchorStatus', outer.chainId)).contract.address;
  return bind(AppChainAnchor__factory, address, outer.runner);
}

/** Waits until an anchor covers the block, or an attempt at one fails. */
export async function awaitAnchor(ctx: Context, block: number, options: WaitOptions): Promise<AnchorInfo | null> {
  let anchor = await ctx.ask('antenna_getAnchor', block);
  if (anchor?.status === 'Confirmed') return anchor;
  options.onProgress?.(`Waiting for block ${block} to be anchored.`);
  const isOver = async (): Promise<boolean> => {
    anchor = await ctx.ask('antenna_getAnchor', block);
    return anchor?.status === 'Confirmed' || anchor?.status === 'Failed';
  };
  await pollUntil(ctx, isOver, waitSecondsOf(options));
  return anchor;
}

export async function forceAnchor(ctx: Context, block: number | undefined, options: WaitOptions): Promise<AnchorInfo> {
  waitSecondsOf(options);
  const queued = await ctx.ask('antenna_forceAnchor', block === undefined ? undefined : toBlock(block));
  const anchor = (await awaitAnchor(ctx, queued.blockNumber, options)) ?? queued;
  if (anchor.status !== 'Failed') return anchor;
  throw new AntennaError('ANCHOR_FAILED', `The node could not anchor block ${anchor.blockNumber}: ${anchor.error}.`, {
    hint: "It goes on trying. The node's log has the details.",
    retryable: true,
  });
}

export async function requireAnchor(ctx: Context, block: number, options: WaitOptions): Promise<ConfirmedAnchor> {
  const anchor = await awaitAnchor(ctx, block, options);
  if (anchor?.status === 'Confirmed') return anchor;
  throw notAnchored(block);
}

async function rootsOf({ transport }: Context, number: number): Promise<BlockRoots> {
  const block = await transport('eth_getBlockByNumber', [quantity(number), false]);
  if (block) {
    const { hash, stateRoot, transactionsRoot, receiptsRoot } = block as BlockRoots & { hash: string };
    return { number, blockHash: hash, stateRoot, transactionsRoot, receiptsRoot };
  }
  throw new AntennaError('BLOCK_MISSING', `Block ${number} is anchored, and the node does not have it.`, {
    hint: 'Let the node catch up. If it is the sequencer, the anchor is not its own.',
  });
}

/** Rebuilds the anchor from the node's headers, so it takes nothing on the node's word. */
export async function verify(ctx: Context, block: number | undefined): Promise<Verification> {
  const given = block === undefined ? undefined : toBlock(block);
  const contract = await anchorContract(ctx);
  const latest = Number(await contract.latestBlock());
  const blockNumber = given ?? Math.max(latest, 1);
  if (blockNumber > latest) throw notAnchored(blockNumber);

  const anchor = toAnchorRecord(await contract.anchorCovering(blockNumber));
  const length = anchor.blockNumber - anchor.firstBlock + 1;
  if (length > MAX_ANCHOR_SPAN) return { blockNumber, isValid: false, anchor };
  const last = await rootsOf(ctx, anchor.blockNumber);
  const earlier = await Promise.all(
    Array.from({ length: length - 1 }, (_, at) => rootsOf(ctx, anchor.firstBlock + at)),
  );
  const { root } = new HistoryTree([...earlier, last].map(historyLeaf));
  return { blockNumber, isValid: commitsTo(anchor, last, root), anchor };
}
