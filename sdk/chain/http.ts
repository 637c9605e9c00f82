import { base64 } from '@scure/base';
import { AntennaError, invalidInput } from '../core/errors';
import { isRecord, tryJson, utf8 } from '../core/text';
import { RpcError } from './rpc-error';
import { type Transport, withRetries } from './transport';

const TIMEOUT_SECONDS = 30;

/** The errors name no part of a URL but its origin, since the rest often holds an API key. */
export function toRpcUrl(text: string): URL {
  const typed = text.trim();
  const schemeless = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$)/.test(typed);
  const full = schemeless ? `http://${typed}` : typed;
  if (/^https?:\/\//i.test(full) && URL.canParse(full)) return new URL(full);
  throw invalidInput('The RPC URL is not an HTTP address.', 'Give one that starts with http:// or https://.');
}

export function toBearerToken(text: string): string {
  if (/^[\x21-\x7e]{1,8192}$/.test(text.trim())) return text.trim();
  throw invalidInput('The token is empty, too long, or has spaces or other odd characters.', 'Copy it again.');
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

function unreachable(url: URL, why: string, retryable = true): AntennaError {
  const hint = isLoopback(url)
    ? 'Start a local chain with `antenna dev`, or give another RPC URL.'
    : 'Check the RPC URL and your connection.';
  return new AntennaError('RPC_UNREACHABLE', `The RPC endpoint at ${url.origin} ${why}.`, { hint, retryable });
}

function faultOf(error: unknown): string {
  if (error instanceof Error && error.name === 'TimeoutError') return `did not answer in ${TIMEOUT_SECONDS} s`;
  const code = error instanceof Error && isRecord(error.cause) ? error.cause.code : undefined;
  return typeof code === 'string' ? `cannot be reached (${code})` : 'cannot be reached';
}

/**
 * @param getToken Gives the bearer token for the next request, if there is one.
 * @param closed Fails the requests in flight, and all later ones.
 */
export function httpTransport(
  url: URL,
  getToken: () => string | undefined = () => undefined,
  closed?: AbortSignal,
): Transport {
  // fetch refuses a URL with credentials in it.
  const target = `${url.origin}${url.pathname}${url.search}`;
  const credentials = `${unescapePart(url.username)}:${unescapePart(url.password)}`;
  const basic = credentials === ':' ? undefined : `Basic ${base64.encode(utf8(credentials))}`;
  let id = 0;

  async function post(body: string): Promise<{ status: number; reply: unknown }> {
    const token = getToken();
    const authorization = token === undefined ? basic : `Bearer ${token}`;
    const headers = { 'content-type': 'application/json', ...(authorization && { authorization }) };
    const ending = new AbortController();
    const { signal } = ending;
    const timer = setTimeout(() => ending.abort(new DOMException('', 'TimeoutError')), TIMEOUT_SECONDS * 1000);
    const close = (): void => ending.abort();
    closed?.addEventListener('abort', close);
    try {
      closed?.throwIfAborted();
      const response = await fetch(target, { method: 'POST', headers, body, signal });
      return { status: response.status, reply: tryJson(await response.text()) };
    } catch (error) {
      throw unreachable(url, faultOf(error));
    } finally {
      clearTimeout(timer);
      closed?.removeEventListener('abort', close);
    }
  }

  return async (method, params) => {
    const { status, reply } = await post(JSON.stringify({ jsonrpc: '2.0', id: ++id, method, params }));
    if (status === 429) throw new RpcError(method, { code: 429, message: 'too many requests' });
    // Providers put their range limits in the body of a 400 or a 413.
    if (isRecord(reply) && isRecord(reply.error)) throw new RpcError(method, reply.error);
    if (isRecord(reply) && 'result' in reply) return reply.result;
    if (status === 413) throw new RpcError(method, { code: 413, message: 'too large' });
    throw unreachable(url, `answered HTTP ${status} with no JSON-RPC result`, status >= 500 || status === 408);
  };
}

export async function chainIdAt(rpcUrl: string, token?: string): Promise<number> {
  const bearer = token === undefined ? undefined : toBearerToken(token);
  return Number(await withRetries(httpTransport(toRpcUrl(rpcUrl), () => bearer))('eth_chainId', []));
}

function unescapePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
