import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { remember } from '../../core/async';
import type { ConsoleSettings } from '../../core/console-settings';
import { type HttpMiddleware, reply } from './guard';
import { pathOf } from './routes';

/** The bundle is in the build, also when this file runs from its source. */
const BUNDLE = join(__dirname, '../../..', __filename.endsWith('.ts') ? 'dist' : '', 'console');

const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** The page runs its own files and nothing else, so other people's text cannot become code even through a bug. */
function contentPolicy({ settlementUrl = '' }: ConsoleSettings): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    `connect-src 'self'${URL.canParse(settlementUrl) ? ` ${new URL(settlementUrl).origin}` : ''}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}

const files = new Map<string, Promise<{ plain: Buffer; zipped: Buffer }>>();

async function sendFile(name: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const file = await remember(files, name, async () => {
    const plain = await readFile(join(BUNDLE, name));
    return { plain, zipped: await promisify(gzip)(plain) };
  }).catch(() => undefined);
  if (!file) {
    reply(response, 404, 'not found: the console has no such file\n');
    return;
  }
  const takesGzip = /\bgzip\b/.test(request.headers['accept-encoding'] ?? '');
  if (takesGzip) response.setHeader('content-encoding', 'gzip');
  reply(
    response.setHeader('cache-control', 'no-cache'),
    200,
    takesGzip ? file.zipped : file.plain,
    TYPES[extname(name)],
  );
}

/** Serves the web console at `GET /`, and its files under `/console/`. The page posts JSON-RPC to `/rpc`. */
export function consolePage(getSettings: () => Promise<ConsoleSettings>): HttpMiddleware {
  return async (request, response, next) => {
    const path = pathOf(request);
    const name = path === '/' ? 'index.html' : /^\/console\/([\w-]+\.(?:js|css|svg|json))$/.exec(path)?.[1];
    if (name === undefined || !['GET', 'HEAD'].includes(request.method ?? '') || request.headers.upgrade) {
      next();
      return;
    }
    if (name === 'settings.json') {
      reply(response, 200, JSON.stringify(await getSettings()), 'application/json');
      return;
    }
    if (name === 'index.html') {
      response.setHeader('content-security-policy', contentPolicy(await getSettings()));
      response.setHeader('referrer-policy', 'no-referrer');
    }
    await sendFile(name, request, response);
  };
}
