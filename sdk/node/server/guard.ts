import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIP } from 'node:net';

/** As in Express and Connect. It also sees the request that opens a WebSocket. */
export type HttpMiddleware = (
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => unknown;

export interface GuardOptions {
  corsOrigins: readonly string[];
  allowedHosts: readonly string[];
  admitLoopbackOrigins: boolean;
}

export function reply(
  response: ServerResponse,
  status: number,
  body: string | Buffer,
  type = 'text/plain; charset=utf-8',
): void {
  response.writeHead(status, {
    'content-type': type,
    'content-length': Buffer.byteLength(body),
    'x-content-type-options': 'nosniff',
  });
  response.end(body);
}

const parse = (url: string): URL | undefined => (URL.canParse(url) ? new URL(url) : undefined);
const isLoopback = (hostname: string): boolean => /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** Keeps web pages from using the node through a visitor's browser, and answers the preflights of those it admits. */
export function guard({ corsOrigins, allowedHosts, admitLoopbackOrigins }: GuardOptions): HttpMiddleware {
  const origins = corsOrigins.map((origin) => origin.toLowerCase().replace(/\/$/, ''));
  const hosts = allowedHosts.map((host) => host.toLowerCase());

  // A page can point its own name at this machine, but it cannot make a browser send an address as the Host.
  const admitsHost = (host: string): boolean => {
    const name = parse(`http://${host}`)?.hostname ?? '';
    return (
      name === 'localhost' || isIP(name.replace(/^\[|\]$/g, '')) !== 0 || hosts.includes(name) || hosts.includes('*')
    );
  };
  const admitsOrigin = (origin: string, host: string | undefined): boolean => {
    if (origins.includes('*') || origins.includes(origin.toLowerCase())) return true;
    const page = parse(origin);
    return page !== undefined && (page.host === host || (admitLoopbackOrigins && isLoopback(page.hostname)));
  };

  return (request, response, next) => {
    const { host, origin } = request.headers;
    if (host !== undefined && !admitsHost(host)) {
      reply(response, 403, "invalid host specified: add it to the node's allowed_hosts\n");
      return;
    }
    if (origin === undefined) {
      next();
      return;
    }
    if (!admitsOrigin(origin, host)) {
      reply(response, 403, "origin not allowed: add it to the node's cors_origins\n");
      return;
    }

    response.setHeader('access-control-allow-origin', origin).setHeader('vary', 'Origin');
    if (request.method !== 'OPTIONS') {
      next();
      return;
    }
    response.writeHead(204, {
      'access-control-allow-methods': 'GET, POST, DELETE',
      'access-control-allow-headers': 'Authorization, Content-Type',
      'access-control-allow-private-network': 'true',
      'access-control-max-age': '600',
    });
    return response.end();
  };
}
