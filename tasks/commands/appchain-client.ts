import type { AppChain } from '../../sdk/appchain';
import { findChain } from '../../sdk/chain/presets';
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

export async function appChain(session: Session, args: OuterArgs = {}): Promise<AppChain> {
  const { AppChain } = await import('../../sdk/appchain/client.js');
  const rpcUrl = settlementUrlOf(args);
  const known = async (chainId: number): Promise<{ rpcUrl: string } | undefined> => {
    const chain = findChain(chainId, await knownChains());
    return chain && { rpcUrl: chain.rpcUrl };
  };
  return new AppChain({
    ...(await session.target()).options,
    settlement: rpcUrl === undefined ? known : { rpcUrl },
    anchor: await trustedAnchor(session, args),
  });
}
