import { type IncomingMessage, ServerResponse, createServer } from 'node:http';
import type { Logger } from 'pino';
import { WebSocketServer } from 'ws';
import { type HttpMiddleware, reply } from './guard';
import { listen } from './listen';
import { type Endpoints, isRpcPath, route } from './routes';
import { serveSocket } from './websocket';

const IDLE_MS = 120_000;
/** How long a stop waits for the requests in hand. */
const DRAIN_MS = 2000;
const GOING_AWAY = 1001;

/** HTTP and WebSocket on one port. */
export class RpcServer {
  private readonly middleware: HttpMiddleware[] = [];
  private readonly http = createServer();
  private readonly sockets: WebSocketServer;

  constructor(
    private readonly endpoints: Endpoints,
    private readonly logger: Logger,
  ) {
    const { connections, requestMs, bodyBytes } = endpoints.limits;
    Object.assign(this.http, {
      maxConnections: connections,
      requestTimeout: requestMs,
      headersTimeout: requestMs,
      keepAliveTimeout: IDLE_MS,
    });
    this.sockets = new WebSocketServer({ noServer: true, maxPayload: bodyBytes });
    this.http.on('request', (request, response) =>
      this.pass(request, response, () => route(endpoints, request, response)),
    );
    this.http.on('upgrade', (request, _, head) => this.upgrade(request, head));
  }

  /** Middleware runs in the order that it was added, before the node's own routes. */
  use(middleware: HttpMiddleware): void {
    this.middleware.push(middleware);
  }

  /** Returns the URL that reaches it from this machine. */
  listen(host: string, port: number): Promise<string> {
    return listen(this.http, host, port);
  }

  async close(): Promise<void> {
    if (!this.http.listening) return;
    const closed = new Promise((resolve) => this.http.close(resolve));
    for (const client of this.sockets.clients) client.close(GOING_AWAY, 'the node is stopping');
    const sweep = setInterval(() => this.http.closeIdleConnections(), 20);
    const deadline = setTimeout(() => {
      this.http.closeAllConnections();
      for (const client of this.sockets.clients) client.terminate();
    }, DRAIN_MS);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
  }

  private pass(request: IncomingMessage, response: ServerResponse, last: () => unknown): void {
    const fail = (err: unknown): void => {
      if (request.socket.destroyed) return;
      this.logger.error({ err }, 'an HTTP request failed');
      if (response.headersSent) response.destroy();
      else reply(response, 500, "internal error: see the node's log\n");
    };
    const step = async (index: number): Promise<void> => {
      const middleware = this.middleware[index];
      const next = (error?: unknown): void => (error ? fail(error) : void step(index + 1).catch(fail));
      await (middleware ? middleware(request, response, next) : last());
    };
    step(0).catch(fail);
  }

  /** An upgrade gets a response of its own, so that middleware can turn it down as it would any request. */
  private upgrade(request: IncomingMessage, head: Buffer): void {
    const { socket } = request;
    socket.on('error', () => socket.destroy());
    const response = new ServerResponse(request);
    response.shouldKeepAlive = false;
    response.assignSocket(socket);
    response.on('finish', () => socket.destroySoon());

    this.pass(request, response, () => {
      const { sockets: limit } = this.endpoints.limits;
      if (!isRpcPath(request)) {
        reply(response, 404, 'not found: WebSocket is at / and /rpc\n');
        return;
      }
      if (this.sockets.clients.size >= limit) {
        reply(response, 503, `too many sockets: the limit is ${limit}\n`);
        return;
      }
      response.detachSocket(socket);
      this.sockets.handleUpgrade(request, socket, head, (client) => serveSocket(this.endpoints, client, request));
    });
  }
}
