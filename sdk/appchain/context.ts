import { JsonRpcSigner } from 'ethers';
import { connect, type Connection, type ConnectOptions, ethersProvider, toEndpoint } from '../chain/connection';
import { isLoopback, toRpcUrl } from '../chain/http';
import { RpcError } from '../chain/rpc-error';
import { sendsByItself } from '../chain/send-queue';
import { newTokenState, type TokenConnection } from '../chain/tokens';
import { lazy } from '../core/async';
import { AntennaError } from '../core/errors';
import { sameAddress } from '../core/inputs';
import type { BlockProof, TransactionProof } from './proof-format';
import type { AnchorInfo, AnchorStatus, MessageProof, OutboundMessage } from './types';

export interface AppChainOptions extends ConnectOptions {
  /**
   * The settlement chain, or another that the appchain is connected to; or a function from the settlement chain's id
   * to that. The appchain's wallet acts there too, unless this has its own. `antenna dev` needs none.
   */
  settlement?: ConnectOptions | ((chainId: number) => Promise<ConnectOptions | undefined>);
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

async function outerOptions(ask: Context['ask'], { settlement }: AppChainOptions): Promise<ConnectOptions> {
  if (typeof settlement === 'object') return settlement;
  const { contract, settlementUrl } = await ask('antenna_anchorStatus');
  // A node does not get to send its clients to other people's servers.
  if (settlementUrl !== undefined && isLoopback(toRpcUrl(settlementUrl))) return { rpcUrl: settlementUrl };
  const known = contract.chainId === null ? undefined : await settlement?.(contract.chainId);
  if (known) return known;
  throw new AntennaError(
    'NO_SETTLEMENT',
    `No endpoint is known for the settlement chain, ${contract.chainId ?? '?'}.`,
    {
      hint: 'Give one: --settlement-rpc on the command line, or `settlement` in the SDK.',
    },
  );
}

async function connectOuter({ account, pollMs }: Connection, options: ConnectOptions): Promise<Connection> {
  const endpoint = toEndpoint({ pollMs, ...options });
  if (endpoint.signer || !account) return connect(endpoint);
  if (!sendsByItself(account.signer)) return connect({ ...endpoint, signer: account.signer });

  // Such a signer is tied to its chain, but a development chain may hold the same account.
  const outer = await connect(endpoint);
  const held = (await outer.transport('eth_accounts', []).catch(() => [])) as string[];
  if (!held.some((address) => sameAddress(address, account.address))) return outer;
  return connect({ ...endpoint, signer: new JsonRpcSigner(ethersProvider(outer), account.address) });
}

export function createContext(chain: Connection, options: AppChainOptions): Context {
  const ask = asker(chain);
  return {
    ...chain,
    tokens: newTokenState(),
    ask,
    outer: lazy(async () => ({
      ...(await connectOuter(chain, await outerOptions(ask, options))),
      tokens: newTokenState(),
    })),
    trustedAnchor: options.anchor,
  };
}
