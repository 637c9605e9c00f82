import { JsonRpcSigner } from 'ethers';
import { AntennaError } from '../core/errors';
import { sameAddress } from '../core/inputs';
import { connect, type Connection, type ConnectOptions, ethersProvider, toEndpoint } from './connection';
import { isLoopback, toRpcUrl } from './http';
import { sendsByItself } from './send-queue';

/** A chain outside an appchain, or a function from the settlement chain's id to that. */
export type SettlementOption = ConnectOptions | ((chainId: number) => Promise<ConnectOptions | undefined>);

/** What `antenna_anchorStatus` tells of the settlement chain. */
export interface SettlementHints {
  contract: { chainId: number | null };
  settlementUrl?: string;
}

async function optionsFor(
  given: SettlementOption | undefined,
  askNode: () => Promise<SettlementHints>,
): Promise<ConnectOptions> {
  if (typeof given === 'object') return given;
  const { contract, settlementUrl } = await askNode();
  // A node does not get to send its clients to other people's servers.
  if (settlementUrl !== undefined && isLoopback(toRpcUrl(settlementUrl))) return { rpcUrl: settlementUrl };
  const known = contract.chainId === null ? undefined : await given?.(contract.chainId);
  if (known) return known;
  throw new AntennaError(
    'NO_SETTLEMENT',
    `No endpoint is known for the settlement chain, ${contract.chainId ?? '?'}.`,
    {
      hint: 'Give one: --settlement-rpc on the command line, or `settlement` in the SDK.',
    },
  );
}

/** Connects to the chain outside an appchain. The appchain's wallet acts there too, unless `given` has its own. */
export async function connectSettlement(
  { account, pollMs }: Connection,
  given: SettlementOption | undefined,
  askNode: () => Promise<SettlementHints>,
): Promise<Connection> {
  const endpoint = toEndpoint({ pollMs, ...(await optionsFor(given, askNode)) });
  if (endpoint.signer || !account) return connect(endpoint);
  if (!sendsByItself(account.signer)) return connect({ ...endpoint, signer: account.signer });

  // Such a signer is tied to its chain, but a development chain may hold the same account.
  const outer = await connect(endpoint);
  const held = (await outer.transport('eth_accounts', []).catch(() => [])) as string[];
  if (!held.some((address) => sameAddress(address, account.address))) return outer;
  return connect({ ...endpoint, signer: new JsonRpcSigner(ethersProvider(outer), account.address) });
}
