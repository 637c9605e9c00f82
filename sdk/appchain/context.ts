import type { Connection, ConnectOptions } from '../chain/connection';
import { RpcError } from '../chain/rpc-error';
import { connectSettlement, type SettlementOption } from '../chain/settlement';
import { newTokenState, type TokenConnection } from '../chain/tokens';
import { lazy } from '../core/async';
import { AntennaError } from '../core/errors';
import type { BlockProof, TransactionProof } from './proof-format';
import type { AnchorInfo, AnchorStatus, MessageProof, OutboundMessage } from './types';

export interface AppChainOptions extends ConnectOptions {
  /**
   * The settlement chain, or another that the appchain is connected to; or a function from the settlement chain's id
   * to that. The appchain's wallet acts there too, unless this has its own. `antenna dev` needs none.
   */
  settlement?: SettlementOption;
  /** The AppChainAnchor on that chain. Without it, the node is taken at its word. */
  anchor?: string;
}

interface NodeMethods {
  antenna_anchorStatus(chainId?: number): AnchorStatus;
  antenna_getAnchor(block: number): AnchorInfo | null;
  antenna_forceAnchor(block?: number): AnchorInfo;
  antenna_proveBlock(block: number): BlockProof | null;
  antenna_proveTransaction(txHash: string): TransactionProof | null;
  antenna_getMessages(txHashOrId: string): OutboundMessage[];
  antenna_proveMessage(id: string, block: number): MessageProof | null;
}

/** The first argument of every operation: the appchain, and the way to the chain outside it. */
export interface Context extends TokenConnection {
  ask<Method extends keyof NodeMethods>(
    method: Method,
    ...params: Parameters<NodeMethods[Method]>
  ): Promise<ReturnType<NodeMethods[Method]>>;
  outer(): Promise<TokenConnection>;
  trustedAnchor: string | undefined;
}

const METHOD_NOT_FOUND = -32601;

function asker({ transport }: Connection): Context['ask'] {
  return (method, ...params) =>
    transport(
      method,
      params.filter((param) => param !== undefined),
    ).catch((error: unknown) => {
      if (!(error instanceof RpcError) || error.rpcCode !== METHOD_NOT_FOUND) throw error;
      throw new AntennaError('NO_SETTLEMENT', `This endpoint has no ${method}: it is not connected to another chain.`, {
        hint: 'Use an Antenna node that has `settlement` in its config, or `antenna dev`.',
      });
    }) as Promise<never>;
}

export function createContext(chain: Connection, options: AppChainOptions): Context {
  const ask = asker(chain);
  return {
    ...chain,
    tokens: newTokenState(),
    ask,
    outer: lazy(async () => ({
      ...(await connectSettlement(chain, options.settlement, () => ask('antenna_anchorStatus'))),
      tokens: newTokenState(),
    })),
    trustedAnchor: options.anchor,
  };
}
