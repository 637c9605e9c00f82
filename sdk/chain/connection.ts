import { BrowserProvider, type ContractRunner, type Signer, Wallet } from 'ethers';
import { AntennaError, invalidInput } from '../core/errors';
import { toInteger, toPrivateKey } from '../core/inputs';
import { isLoopback, toBearerToken, toRpcUrl } from './http';
import { createLogReader, type LogReader } from './logs';
import { type ChainPreset, getChain, wrongChain } from './presets';
import { explainFailure } from './reverts';
import { type Rpc, typedRpc } from './rpc';
import { RpcError } from './rpc-error';
import { createSendQueue, type SendQueue } from './send-queue';
import { explainingRefusals, signingInTransport } from './sign-in';
import { isRpcProvider, providerTransport, type RpcProvider, type Transport, withRetries } from './transport';

export interface ConnectOptions {
  /** A built-in chain, by name or id. The default is `local`. */
  chain?: string | number;
  /** An HTTP endpoint. It tells its own chain id. */
  rpcUrl?: string;
  /** In place of `rpcUrl`. A signer's own provider is used if neither is given. */
  provider?: RpcProvider;
  /** 64 hex digits. Reading a public topic needs no key. */
  privateKey?: string;
  /** In place of `privateKey`: any ethers signer. */
  signer?: Signer;
  /** A bearer token for `rpcUrl`. With none, the wallet signs in when a private node asks. */
  token?: string;
  /** How often to look for new blocks. The default is 200 ms on a local chain and 2 s elsewhere. */
  pollMs?: number;
}

export interface Account {
  address: string;
  signer: Signer;
  send: SendQueue;
}

/** One chain, and the wallet that acts on it. */
export interface Connection {
  chainId: number;
  transport: Transport;
  rpc: Rpc;
  logs: LogReader;
  /** What TypeChain bindings read through. */
  runner: ContractRunner;
  pollMs: number;
  account: Account | undefined;
}

/** Connection options, checked. Making one touches no network. */
export interface Endpoint {
  transport: Transport;
  signer: Signer | undefined;
  preset: ChainPreset | undefined;
  isLocal: boolean;
  pollMs: number | undefined;
}

const LOCAL_CHAIN_IDS = [1337, 1338, 31337];

export function toEndpoint({ chain, rpcUrl, provider, privateKey, signer, token, pollMs }: ConnectOptions): Endpoint {
  if (privateKey !== undefined && signer) throw invalidInput('Both privateKey and signer were given.', 'Give one.');
  if (rpcUrl !== undefined && provider) throw invalidInput('Both rpcUrl and provider were given.', 'Give one.');
  const bearer = token === undefined ? undefined : toBearerToken(token);
  const preset = chain === undefined ? undefined : getChain(chain);
  const signersProvider = isRpcProvider(signer?.provider) && rpcUrl === undefined ? signer.provider : undefined;
  const given = provider ?? signersProvider;
  const url = toRpcUrl(rpcUrl ?? (preset ?? getChain('local')).rpcUrl);
  const wallet = privateKey === undefined ? signer : new Wallet(toPrivateKey(privateKey));
  return {
    transport: given
      ? explainingRefusals(withRetries(providerTransport(given)))
      : signingInTransport(url, wallet, bearer),
    signer: wallet,
    preset,
    isLocal: !given && isLoopback(url),
    pollMs: pollMs === undefined ? undefined : toInteger(pollMs, 'pollMs', 1, 3_600_000),
  };
}

export async function connect({ transport, signer, preset, isLocal, pollMs }: Endpoint): Promise<Connection> {
  const rpc = typedRpc(transport);
  const chainId = Number(await rpc('eth_chainId'));
  if (preset?.chainId !== undefined && preset.chainId !== chainId)
    throw wrongChain(preset.name, preset.chainId, chainId);

  const address = await signer?.getAddress();
  return {
    chainId,
    transport,
    rpc,
    logs: createLogReader(rpc),
    runner: readRunner(rpc, chainId, address),
    pollMs: pollMs ?? (isLocal || LOCAL_CHAIN_IDS.includes(chainId) ? 200 : 2000),
    account: signer && address ? { address, signer, send: createSendQueue(rpc, chainId, signer, address) } : undefined,
  };
}

function readRunner(rpc: Rpc, chainId: number, from: string | undefined): ContractRunner {
  return {
    provider: null,
    async call({ to, data, blockTag = 'latest' }) {
      const call = { from, to: to as string, data: data ?? '0x' };
      const block = typeof blockTag === 'string' ? blockTag : `0x${blockTag.toString(16)}`;
      const result = await rpc('eth_call', call, block).catch((error: unknown) => {
        throw explainFailure(error, from);
      });
      if (result !== '0x') return result;
      throw new AntennaError('NO_CONTRACT', `There is no contract at ${call.to} on chain ${chainId}.`, {
        hint: 'Check the address and the chain.',
      });
    },
  };
}

export function accountOf({ account }: Connection): Account {
  if (account) return account;
  throw new AntennaError('NO_SIGNER', 'This needs a wallet, and none was given.', {
    hint: 'Give the client a privateKey or a signer; on the command line, run `antenna init` or pass --key.',
  });
}

/** An ethers provider over the same endpoint, with the caching and batching that cause stale nonces turned off. */
export function ethersProvider({ transport, chainId, pollMs }: Connection): BrowserProvider {
  const request = ({ method, params = [] }: { method: string; params?: unknown }): Promise<unknown> =>
    transport(method, params as unknown[]).catch((error: unknown) => {
      if (!(error instanceof RpcError)) throw error;
      throw Object.assign(new Error(error.reason), { code: error.rpcCode, data: error.revertData });
    });
  return new BrowserProvider({ request }, chainId, { staticNetwork: true, cacheTimeout: -1, pollingInterval: pollMs });
}
