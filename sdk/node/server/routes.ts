import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Registry } from 'prom-client';
import type { Health } from '../health';
import type { Limits } from '../limits';
import type { RpcDispatcher } from '../rpc/dispatcher';
import { reply } from './guard';

export interface Endpoints {
  rpc: RpcDispatcher;
  metrics: Registry;
  limits: Limits;
  health(): Health;
}

const JSON_TYPE = 'application/json';
const JSON_TYPES = /^application\/(json|json-rpc|jsonrequest)\s*(;|$)/i;

export const pathOf = ({ url = '/' }: IncomingMessage): string => url.replace(/\?.*/s, '');
export const isRpcPath = (request: IncomingMessage): boolean => ['/', '/rpc'].includes(pathOf(request));

/** Resolves to undefined as soon as there are more than `limit` bytes. The rest is read and thrown away. */
export function readBody(request: IncomingMessage, limit: number): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = Number(request.headers['content-length']) > limit ? Infinity : 0;
    if (size > limit) resolve(undefined);
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else resolve(undefined);
    });
    // The decoder drops a byte-order mark, which a body that was sent from a file may have.
    request.on('end', () => resolve(new TextDecoder().decode(Buffer.concat(chunks)))).on('error', reject);
  });
}

async function serveRpc({ rpc, limits }: Endpoints, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { headers, socket } = request;
  if (!JSON_TYPES.test(headers['content-type'] ?? '')) {
    reply(response, 415, `invalid content type, only ${JSON_TYPE} is supported\n`);
    return;
  }
  const body = await readBody(request, limits.bodyBytes);
  if (body === undefined) {
    reply(response, 413, `content length too large: the limit is ${limits.bodyBytes} bytes\n`);
    return;
  }

  const gone = new AbortController();
  response.on('close', () => {
    if (!response.writableEnded) gone.abort();
  });
  const context = { transport: 'http', headers, remoteAddress: socket.remoteAddress, signal: gone.signal } as const;
  reply(response, 200, (await rpc.dispatch(body, context)) ?? '', JSON_TYPE);
}

export async function route(endpoints: Endpoints, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const path = pathOf(request);
  if (isRpcPath(request) && request.method === 'POST') return serveRpc(endpoints, request, response);
  if (!isRpcPath(request) && path !== '/health' && path !== '/metrics') {
    reply(response, 404, 'not found: JSON-RPC is at / and /rpc, beside /health and /metrics\n');
    return;
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    reply(response.setHeader('allow', isRpcPath(request) ? 'GET, POST' : 'GET'), 405, 'method not allowed\n');
    return;
  }
  if (path === '/metrics') {
    reply(response, 200, await endpoints.metrics.metrics(), endpoints.metrics.contentType);
    return;
  }
  if (path !== '/health') {
    reply(response, 200, 'An Antenna node. POST JSON-RPC here, or open a WebSocket.\n');
    return;
  }
  const health = endpoints.health();
  reply(response, health.status === 'ok' ? 200 : 503, `${JSON.stringify(health)}\n`, JSON_TYPE);
}
