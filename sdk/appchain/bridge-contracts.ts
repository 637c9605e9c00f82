import { ZeroAddress } from 'ethers';
import { bind } from '../chain/bindings';
import { MAILBOX_ADDRESS } from '../core/deployment';
import { AntennaError, hasCode } from '../core/errors';
import { sameAddress } from '../core/inputs';
import { type Gateway, Gateway__factory, type Mailbox, Mailbox__factory } from '../typechain';
import type { Context } from './context';

export function mailboxOf({ runner }: Context): Mailbox {
  return bind(Mailbox__factory, MAILBOX_ADDRESS, runner);
}

/** The outer chain's Gateway, as the Mailbox names it: money that is paid into any other never arrives. */
export async function gatewayOf(ctx: Context): Promise<{ gateway: Gateway; isWritable: boolean }> {
  const { chainId, runner } = await ctx.outer();
  const route = await mailboxOf(ctx)
    .routes(chainId)
    .catch((error: unknown) => {
      if (!hasCode(error, 'NO_CONTRACT')) throw error;
    });
  if (!route || route.gateway === ZeroAddress) {
    throw new AntennaError('NO_BRIDGE', `Chain ${ctx.chainId} has no bridge to chain ${chainId}.`, {
      hint: "Check both endpoints, or have the operator add that chain's Gateway to the node's config.",
    });
  }
  const gateway = bind(Gateway__factory, route.gateway, runner);
  if (ctx.trustedAnchor === undefined || sameAddress(await gateway.anchor(), ctx.trustedAnchor)) {
    return { gateway, isWritable: route.isWritable };
  }
  throw new AntennaError('NO_BRIDGE', `The node names the Gateway ${route.gateway}, which has another anchor.`, {
    hint: 'Check the anchor that you gave, and the node.',
  });
}
