import { createLimiter } from '../core/async';
import { AntennaError, invalidInput } from '../core/errors';
import { isRecord } from '../core/text';
import { backoffMs, sleep } from '../core/time';
import { RpcError } from './rpc-error';

/** Sends one JSON-RPC request. It throws only AntennaErrors. */
export type Transport = (method: string, params: unknown[]) => Promise<unknown>;

/** An ethers JSON-RPC or browser provider, Hardhat's provider, or any EIP-1193 provider such as `window.ethereum`. */
export type RpcProvider =
  | { send(method: string, params: unknown[]): Promise<unknown> }
  | { request(args: { method: string; params?: never }): Promise<unknown> };

export function isRpcProvider(value: unknown): value is RpcProvider {
  return isRecord(value) && (typeof value.request === 'function' || typeof value.send === 'function');
}

const NETWORK_FAULTS = /^(E(CONN|TIMEDOUT|PIPE|NOTFOUND|AI_)|UND_ERR|TIMEOUT|NETWORK_ERROR|SERVER_ERROR)/;

export function providerTransport(provider: RpcProvider): Transport {
  if (!isRpcProvider(provider)) {
    throw invalidInput(
      'That provider cannot send JSON-RPC requests.',
      'Give an ethers JsonRpcProvider or BrowserProvider, an EIP-1193 provider, or an rpcUrl.',
    );
  }
  return async (method, params) => {
    try {
      if ('request' in provider) return await provider.request({ method, params: params as never });
      return await provider.send(method, params);
    } catch (error) {
      if (!isRecord(error) || !NETWORK_FAULTS.test(String(error.code))) throw new RpcError(method, error);
      throw new AntennaError('RPC_UNREACHABLE', `The provider got no answer to ${method} (${String(error.code)}).`, {
        hint: 'Check its endpoint and your connection.',
        retryable: true,
      });
    }
  };
}

const MAX_IN_FLIGHT = 8;
const MAX_RETRIES = 6;
/** An endpoint that has never answered is more likely mistyped than busy, so it fails sooner. */
const MAX_FIRST_RETRIES = 2;

const afterLostReply = new WeakSet<object>();

/** Whether the request that failed with `error` may have taken effect all the same, on a try whose reply was lost. */
export function mayHaveRun(error: unknown): boolean {
  return error instanceof AntennaError && afterLostReply.has(error);
}

/** Bounds the requests in flight, and repeats those that fail for a passing reason. */
export function withRetries(transport: Transport): Transport {
  const limit = createLimiter(MAX_IN_FLIGHT);
  let hasAnswered = false;
  return async (method, params) => {
    for (let attempt = 0, lostReply = false; ; attempt++) {
      try {
        const result = await limit(() => transport(method, params));
        hasAnswered = true;
        return result;
      } catch (error) {
        if (!(error instanceof AntennaError)) throw error;
        lostReply ||= error.code === 'RPC_UNREACHABLE';
        if (lostReply) afterLostReply.add(error);
        if (!error.retryable) throw error;
        const retries = hasAnswered || error.code !== 'RPC_UNREACHABLE' ? MAX_RETRIES : MAX_FIRST_RETRIES;
        if (attempt >= retries) throw error;
        await sleep(backoffMs(attempt, 100, 3000));
      }
    }
  };
}
