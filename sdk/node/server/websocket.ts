import { setMaxListeners } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { WebSocket } from 'ws';
import { stringify } from '../rpc/json';
import type { RpcContext, RpcSocket } from '../rpc/registry';
import type { Endpoints } from './routes';

const PING_MS = 30_000;
/** Past this many unanswered requests, the socket is not read until some are done. */
const MAX_IN_FLIGHT = 128;
const POLICY_VIOLATION = 1008;

/** Serves JSON-RPC and subscriptions on one connection, until it closes. */
export function serveSocket({ rpc, limits }: Endpoints, connection: WebSocket, request: IncomingMessage): void {
  const send = (text: string): void => {
    // A client that has stopped reading is cut off, rather than left with holes in its subscriptions.
    if (connection.bufferedAmount > limits.responseBytes) connection.terminate();
    else connection.send(text);
  };

  let inFlight = 0;
  /** Notifications for subscriptions whose ids the client has not been told yet. */
  const held = new Map<string, string[]>();
  const told = new Set<string>();
  const socket: RpcSocket = {
    subscriptions: new Map(),
    notify(subscription, result) {
      const text = stringify({ jsonrpc: '2.0', method: 'eth_subscription', params: { subscription, result } });
      if (told.has(subscription)) send(text);
      else if (!held.has(subscription)) held.set(subscription, [text]);
      else if ((held.get(subscription)?.push(text) ?? 0) > limits.logResults) connection.terminate();
    },
    close: (reason) => connection.close(POLICY_VIOLATION, reason),
  };

  const answer = (text: string): void => {
    send(text);
    for (const id of told) if (!socket.subscriptions.has(id)) told.delete(id);
    for (const id of socket.subscriptions.keys()) {
      if (told.has(id) || !text.includes(id)) continue;
      told.add(id);
      held.get(id)?.forEach(send);
      held.delete(id);
    }
  };

  const closed = new AbortController();
  setMaxListeners(0, closed.signal);
  const {
    headers,
    socket: { remoteAddress },
  } = request;
  const context: RpcContext = { transport: 'websocket', headers, remoteAddress, socket, signal: closed.signal };

  connection.on('message', (data: Buffer) => {
    if (++inFlight >= MAX_IN_FLIGHT) connection.pause();
    void rpc.dispatch(data.toString(), context).then((text) => {
      if (text !== undefined) answer(text);
      if (--inFlight < MAX_IN_FLIGHT && connection.isPaused) connection.resume();
    });
  });

  let alive = true;
  const pings = setInterval(() => {
    if (alive || connection.isPaused) connection.ping();
    else connection.terminate();
    alive = false;
  }, PING_MS);
  connection.on('pong', () => (alive = true));
  // The library closes the connection after an error, with the code that explains it.
  connection.on('error', () => undefined);
  connection.on('close', () => {
    clearInterval(pings);
    closed.abort();
    for (const end of socket.subscriptions.values()) end();
  });
}
