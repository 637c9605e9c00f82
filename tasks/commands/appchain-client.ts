import type { AppChain } from '../../sdk/appchain';
import { findChain } from '../../sdk/chain/presets';
import type { SettlementOption } from '../../sdk/chain/settlement';
import { toAddresses } from '../../sdk/core/deployment';
import { readJsonFile, showPath } from '../files';
import type { Session } from '../session';
import { fromEnv, knownChains } from '../state/home';
import { duration, text, wallet } from './common';

export interface OuterArgs {
  settlementRpc?: string | undefined;
  anchor?: string | undefined;
}

/** For commands that reach the chain outside the appchain too. */
export const outerFlags = {
  settlementRpc: text(
    'An endpoint of the settlement chain, or of another connected one (or ANTENNA_SETTLEMENT_RPC_URL)',
  ).optional(),
  anchor: wallet("The AppChainAnchor that you trust there (default: the --deployment record's)").optional(),
};

export const wait = duration('How long to wait for the next stages; 0 does not').default(60);

export function settlementUrlOf({ settlementRpc }: OuterArgs): string | undefined {
  return settlementRpc ?? fromEnv('ANTENNA_SETTLEMENT_RPC_URL');
}

/** The anchor that the user has named, if any. */
export async function trustedAnchor({ flags: { deployment } }: Session, args: OuterArgs): Promise<string | undefined> {
  if (args.anchor !== undefined || deployment === undefined) return args.anchor;
  return toAddresses(await readJsonFile(deployment), `The file ${showPath(deployment)}`).settlement?.appChainAnchor;
}

/** The endpoint that was given, or else the one that is known by the settlement chain's id. */
export function settlementOf(args: OuterArgs): SettlementOption {
  const rpcUrl = settlementUrlOf(args);
  if (rpcUrl !== undefined) return { rpcUrl };
  return async (chainId) => {
    const chain = findChain(chainId, await knownChains());
    return chain && { rpcUrl: chain.rpcUrl };
  };
}

export async function appChain(session: Session, args: OuterArgs = {}): Promise<AppChain> {
  const { AppChain } = await import('../../sdk/appchain/client.js');
  return new AppChain({
    ...(await session.target()).options,
    settlement: settlementOf(args),
    anchor: await trustedAnchor(session, args),
  });
}
