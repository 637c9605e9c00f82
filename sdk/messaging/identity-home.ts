import { bind } from '../chain/bindings';
import type { Connection } from '../chain/connection';
import { wrongChain } from '../chain/presets';
import { RevertError } from '../chain/reverts';
import { RpcError } from '../chain/rpc-error';
import { connectSettlement, type SettlementHints, type SettlementOption } from '../chain/settlement';
import { type IdentityRegistry, IdentityRegistry__factory, SettlementForwardingProxy__factory } from '../typechain';
import type { Context } from './context';

/** Where agents' identities are minted and changed. */
export interface IdentityHome {
  chain: Connection;
  identityRegistry: IdentityRegistry;
}

/** An appchain's identity registry may be a forwarding proxy, which only reads: then it is the settlement chain. */
export async function findIdentityHome(ctx: Context, settlement: SettlementOption | undefined): Promise<IdentityHome> {
  const { identityRegistry, addresses } = ctx;
  const proxy = bind(SettlementForwardingProxy__factory, identityRegistry.target as string, ctx.runner);
  const target = await proxy.IMPL().catch((error: unknown) => {
    if (error instanceof RevertError) return undefined;
    throw error;
  });
  if (target === undefined) return { chain: ctx, identityRegistry };

  const expectedId = addresses.settlement?.chainId;
  const askNode = (): Promise<SettlementHints> =>
    (ctx.transport('antenna_anchorStatus', []) as Promise<SettlementHints>).catch((error: unknown) => {
      if (error instanceof RpcError && !error.retryable) return { contract: { chainId: expectedId ?? null } };
      throw error;
    });
  const chain = await connectSettlement(ctx, settlement, askNode);
  if (expectedId !== undefined && expectedId !== chain.chainId)
    throw wrongChain('the settlement chain', expectedId, chain.chainId);
  return { chain, identityRegistry: bind(IdentityRegistry__factory, target, chain.runner) };
}
