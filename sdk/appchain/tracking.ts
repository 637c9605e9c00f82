import { bind } from '../chain/bindings';
import { chainTime } from '../chain/rpc';
import { pollUntil, write } from '../chain/writes';
import { AntennaError, invalidInput } from '../core/errors';
import { toTxHash } from '../core/inputs';
import { formatTimeout } from '../core/time';
import { AppChainAnchor__factory } from '../typechain';
import { notAnchored, type WaitOptions, waitSecondsOf } from './anchors';
import { gatewayOf, mailboxOf } from './bridge-contracts';
import type { Context } from './context';
import { postedIn } from './messages';
import type { InboundMessage, OutboundMessage, PostedMessage, TrackedMessage } from './types';

/** In the order of the Mailbox's enum. */
const DELIVERIES = ['Pending', 'Delivered', 'Failed', 'Refused', 'Refunded'] as const;

export async function trackInbound(ctx: Context, posted: PostedMessage): Promise<InboundMessage> {
  const status = DELIVERIES[Number(await mailboxOf(ctx).deliveryOf(posted.id))] ?? 'Pending';
  return { ...posted, direction: 'in', status };
}

export async function trackOutbound(ctx: Context, id: string): Promise<OutboundMessage> {
  const [found] = await ctx.ask('antenna_getMessages', id);
  if (found) return found;
  throw noMessage(id);
}

function noMessage(hash: string): AntennaError {
  return new AntennaError('MESSAGE_NOT_FOUND', `No transaction ${hash} has posted a message on either chain.`, {
    hint: 'Give the hash of a deposit or a withdrawal. For a chain other than the settlement chain, give its endpoint.',
  });
}

export async function getMessages(ctx: Context, hash: string): Promise<TrackedMessage[]> {
  const txHash = toTxHash(hash);
  const outbound = await ctx.ask('antenna_getMessages', txHash);
  if (outbound.length > 0) return outbound;

  const [{ gateway }, { rpc }] = await Promise.all([gatewayOf(ctx), ctx.outer()]);
  const receipt = await rpc('eth_getTransactionReceipt', txHash);
  const inbound = postedIn(receipt?.logs ?? [], gateway.target as string);
  if (inbound.length === 0) throw noMessage(txHash);
  return Promise.all(inbound.map((posted) => trackInbound(ctx, posted)));
}

/** Where a message is, and what comes next, for people. */
export function describeStatus(tracked: TrackedMessage): string {
  const { sourceChainId, targetChainId } = tracked.message;
  switch (tracked.status) {
    case 'Pending':
      return `Waiting for chain ${sourceChainId} to confirm it.`;
    case 'Delivered':
    case 'Executed':
      return `${tracked.status} on chain ${targetChainId}.`;
    case 'Failed':
      return 'Its recipient did not take it. It can be retried, or if it is a deposit, refunded.';
    case 'Refused':
      return "The node's allow-list kept it out. A deposit can be refunded.";
    case 'Refunded':
      return 'Sent back to its sender.';
    case 'Posted':
      return `Waiting for block ${tracked.blockNumber} to be anchored.`;
    case 'Anchored':
      return `Anchored. Waiting for the challenge delay to end, at ${new Date((tracked.claimableAt ?? 0) * 1000).toISOString()}.`;
    case 'Claimable':
      return tracked.notRelayed
        ? `Ready to claim. The node does not relay it: ${tracked.notRelayed}.`
        : 'Being relayed.';
  }
}

function isMoving(tracked: TrackedMessage): boolean {
  if (tracked.direction === 'in') return tracked.status === 'Pending';
  return tracked.status === 'Claimable' ? tracked.notRelayed === null : tracked.status !== 'Executed';
}

/** Follows a message until it needs nothing more from the node, or the wait is over. Gives its state by then. */
export async function follow<Tracked extends TrackedMessage>(
  ctx: Context,
  look: () => Promise<Tracked>,
  options: WaitOptions,
): Promise<Tracked> {
  let tracked = await look();
  let told: string | undefined;
  const hasStopped = async (): Promise<boolean> => {
    if (told !== tracked.status && isMoving(tracked)) options.onProgress?.(describeStatus(tracked));
    told = tracked.status;
    tracked = await look();
    return !isMoving(tracked);
  };
  await pollUntil(ctx, hasStopped, waitSecondsOf(options));
  return tracked;
}

async function execute(ctx: Context, { id, blockNumber, message }: PostedMessage): Promise<void> {
  const [{ gateway }, outer] = await Promise.all([gatewayOf(ctx), ctx.outer()]);
  if (message.targetChainId !== outer.chainId) {
    const reason = `The message is for chain ${message.targetChainId}, and the endpoint serves chain ${outer.chainId}.`;
    throw invalidInput(reason, "Give that chain's endpoint.");
  }
  if (await gateway.isExecuted(id)) return;

  const anchors = bind(AppChainAnchor__factory, await gateway.anchor(), outer.runner);
  if (blockNumber > (await anchors.latestBlock())) throw notAnchored(blockNumber);
  const anchor = await anchors.anchorCovering(blockNumber);
  const left = Number(anchor.timestamp + (await anchors.challengeDelay())) - (await chainTime(outer.rpc));
  if (left > 0) {
    throw new AntennaError('CHALLENGE_DELAY_ACTIVE', "The message's anchor can still be challenged.", {
      hint: `Claim it in ${formatTimeout(left)}.`,
      retryable: true,
    });
  }
  const proof = await ctx.ask('antenna_proveMessage', id, Number(anchor.blockNumber));
  if (!proof) throw noMessage(id);
  await write(outer, gateway.execute.populateTransaction(message, proof)).catch(async (error: unknown) => {
    // The node's relay may have got there first.
    if (!(await gateway.isExecuted(id))) throw error;
  });
}

/** Finishes a transaction's messages at the wallet's expense: executes outbound ones, and retries failed inbound ones. */
export async function claim(ctx: Context, txHash: string): Promise<TrackedMessage[]> {
  const claimed: TrackedMessage[] = [];
  for (const tracked of await getMessages(ctx, txHash)) {
    if (tracked.direction === 'out') {
      await execute(ctx, tracked);
      claimed.push({ ...tracked, status: 'Executed' });
    } else {
      if (tracked.status === 'Failed') await write(ctx, mailboxOf(ctx).retry.populateTransaction(tracked.message));
      claimed.push(await trackInbound(ctx, tracked));
    }
  }
  return claimed;
}
