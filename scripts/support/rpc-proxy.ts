import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export interface RpcRequest {
  id: unknown;
  method: string;
  params: unknown[];
}

export interface RpcReply {
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
  /** The HTTP status, if not 200. */
  status?: number;
}

/** Answers one request, by itself or with `forward`. `drop` closes the connection with no reply. */
export type Interceptor = (
  request: RpcRequest,
  forward: (changed?: Partial<RpcRequest>) => Promise<RpcReply>,
  batchSize: number,
) => Promise<RpcReply | 'drop'> | RpcReply | 'drop';

export interface RpcProxy {
  url: string;
  /** How often each method was asked for. */
  counts: Map<string, number>;
  /** May be replaced at any time. */
  intercept: Interceptor;
  stop: () => Promise<void>;
}

/** Stands between a client and a chain on loopback, to count requests and to misbehave as hosted endpoints do. */
export async function startProxy(
  upstream: string,
  intercept: Interceptor = (_, forward) => forward(),
): Promise<RpcProxy> {
  async function answer(request: RpcRequest, _: number, batch: RpcRequest[]): Promise<RpcReply | 'drop'> {
    proxy.counts.set(request.method, (proxy.counts.get(request.method) ?? 0) + 1);
    const forward = async (changed?: Partial<RpcRequest>): Promise<RpcReply> => {
      const body = JSON.stringify({ jsonrpc: '2.0', ...request, ...changed });
      const response = await fetch(upstream, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
      return (await response.json()) as RpcReply;
    };
    const reply = await proxy.intercept(request, forward, batch.length);
    return reply === 'drop' ? reply : Object.assign({ jsonrpc: '2.0', id: request.id }, reply);
  }

  const server = createServer((request, response) => {
    (async () => {
      const body = (await json(request)) as RpcRequest | RpcRequest[];
      const replies = await Promise.all([body].flat().map(answer));
      const answered = replies.filter((reply) => reply !== 'drop');
      if (answered.length < replies.length) return void response.destroy();
      response.writeHead(answered[0]?.status ?? 200, { 'content-type': 'application/json' });
      response.end(JSON.stringify(Array.isArray(body) ? answered : answered[0]));
    })().catch(() => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const proxy: RpcProxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    counts: new Map(),
    intercept,
    async stop() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
  return proxy;
}

/** Refuses `eth_getLogs` over more than `span` blocks. */
export function capLogRange(span: number, refusal: RpcReply): Interceptor {
  return ({ method, params }, forward) => {
    if (method !== 'eth_getLogs') return forward();
    const { fromBlock, toBlock } = params[0] as { fromBlock: string; toBlock: string };
    return Number(toBlock) - Number(fromBlock) >= span ? refusal : forward();
  };
}
