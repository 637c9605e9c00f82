import { httpTransport, toRpcUrl } from '../../sdk/chain/http';
import { RpcError } from '../../sdk/chain/rpc-error';
import { providerTransport, type Transport } from '../../sdk/chain/transport';
import type { ConnectOptions } from '../../sdk/chain/connection';
import { messageOf } from '../../sdk/core/errors';
import { isRecord, tryJson } from '../../sdk/core/text';
import { type HttpMiddleware, reply } from '../../sdk/node/server/guard';
import { readText } from '../files';

/** Nothing that signs: an endpoint, and above all Hardhat's provider, may hold keys of its own. */
const RELAYED =
  /^(eth_(blockNumber|call|chainId|estimateGas|gasPrice|get\w+|maxPriorityFeePerGas|feeHistory|sendRawTransaction)|antenna_(deployment|anchorStatus|getAnchor|prove\w+)|siwe_\w+)$/;

const [METHOD_NOT_FOUND, INTERNAL_ERROR] = [-32601, -32603];

function transportFor({ provider, rpcUrl = '', token }: ConnectOptions, pageToken: string | undefined): Transport {
  return provider ? providerTransport(provider) : httpTransport(toRpcUrl(rpcUrl), () => pageToken ?? token);
}

async function answer(transport: Transport, { method, params = [] }: Record<string, unknown>): Promise<object> {
  if (typeof method !== 'string' || !RELAYED.test(method) || !Array.isArray(params)) {
    return { error: { code: METHOD_NOT_FOUND, message: 'the console does not relay that method' } };
  }
  try {
    return { result: (await transport(method, params)) ?? null };
  } catch (error) {
    if (!(error instanceof RpcError)) return { error: { code: INTERNAL_ERROR, message: messageOf(error) } };
    return { error: { code: error.rpcCode, message: error.rpcMessage, data: error.revertData } };
  }
}

/** Passes the page's JSON-RPC on to an endpoint, so that the page needs neither its URL's API key nor its CORS. */
export function relay(path: string, endpoint: ConnectOptions): HttpMiddleware {
  return async (request, response, next) => {
    if (request.method !== 'POST' || request.url !== path) {
      next();
      return;
    }
    const call = tryJson(await readText(request, 'The request'));
    if (!isRecord(call)) {
      reply(response, 400, 'expected one JSON-RPC request\n');
      return;
    }
    const pageToken = /^Bearer (\S+)$/.exec(request.headers.authorization ?? '')?.[1];
    const outcome = await answer(transportFor(endpoint, pageToken), call);
    reply(response, 200, JSON.stringify({ jsonrpc: '2.0', id: call.id, ...outcome }), 'application/json');
  };
}
