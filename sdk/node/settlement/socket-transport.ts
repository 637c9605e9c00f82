import { once } from 'node:events';
import { WebSocket } from 'ws';
import { RpcError } from '../../chain/rpc-error';
import type { Transport } from '../../chain/transport';
import { AntennaError } from '../../core/errors';
import { isRecord, tryJson } from '../../core/text';

const TIMEOUT_MS = 30_000;

type Reply = Record<string, unknown>;

/** JSON-RPC over one WebSocket, which the first request after a failure opens again. `signal` closes it for good. */
export function socketTransport(url: URL, signal: AbortSignal): Transport {
  const waiting = new Map<unknown, (reply?: Reply) => void>();
  let current: { socket: WebSocket; opened: Promise<unknown> } | undefined;
  let lastId = 0;
  signal.addEventListener('abort', () => current?.socket.terminate());

  function open(): NonNullable<typeof current> {
    const socket = new WebSocket(url);
    // A close follows every error.
    socket.on('error', () => undefined);
    socket.on('close', () => {
      current = undefined;
      for (const settle of waiting.values()) settle();
    });
    socket.on('message', (data: Buffer) => {
      const reply = tryJson(data.toString());
      if (isRecord(reply)) waiting.get(reply.id)?.(reply);
    });
    return { socket, opened: once(socket, 'open') };
  }

  async function exchange(method: string, params: unknown[]): Promise<Reply | undefined> {
    const [{ socket, opened }, id] = [(current ??= open()), ++lastId];
    const timer = setTimeout(() => socket.terminate(), TIMEOUT_MS);
    const send = (): void => socket.send(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
    opened.then(send).catch(() => undefined);
    const reply = await new Promise<Reply | undefined>((resolve) => waiting.set(id, resolve));
    clearTimeout(timer);
    waiting.delete(id);
    return reply;
  }

  return async (method, params) => {
    const reply = signal.aborted ? undefined : await exchange(method, params);
    if (reply?.error) throw new RpcError(method, reply.error);
    if (reply) return reply.result;
    throw new AntennaError('RPC_UNREACHABLE', `The WebSocket at ${url.origin} gave no answer to ${method}.`, {
      hint: 'Check the RPC URL and your connection.',
      retryable: true,
    });
  };
}
