import { AntennaError, invalidInput } from '../../core/errors';
import { isRecord, printable, tryJson } from '../../core/text';
import { backoffMs, sleep } from '../../core/time';
import { RpcError } from '../errors';

const TIMEOUT_MS = 10_000;
const ATTEMPTS = 3;

/** A JSON-RPC endpoint over HTTP. Errors name only its host, since the rest of a URL often holds a key. */
export class Upstream {
  private readonly url: URL;
  private readonly headers: Record<string, string> = { 'content-type': 'application/json' };

  constructor(url: string) {
    const parsed = URL.canParse(url) ? new URL(url) : undefined;
    if (!parsed || !/^https?:$/.test(parsed.protocol)) {
      throw invalidInput('The chain to fork is not given as an HTTP URL.', 'Write it as http://HOST or https://HOST.');
    }
    if (parsed.username) {
      const login = `${decodeURIComponent(parsed.username)}:${decodeURIComponent(parsed.password)}`;
      this.headers.authorization = `Basic ${Buffer.from(login).toString('base64')}`;
      parsed.username = parsed.password = '';
    }
    this.url = parsed;
  }

  /** @throws RpcError if the endpoint answers with an error, and FORK_UNAVAILABLE if it does not answer. */
  async request(method: string, params: readonly unknown[]): Promise<unknown> {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    for (let attempt = 0; ; attempt++) {
      const reply = await this.post(body);
      if (typeof reply !== 'string') {
        if (!isRecord(reply.error)) return reply.result;
        throw new RpcError(Number(reply.error.code), String(reply.error.message), reply.error.data);
      }
      if (attempt + 1 === ATTEMPTS) throw this.unavailable(method, reply);
      await sleep(backoffMs(attempt, 50, 1000));
    }
  }

  unavailable(method: string, why: string): AntennaError {
    const reason = `The forked chain at ${this.url.host} did not answer ${method}: ${printable(why.slice(0, 200))}.`;
    return new AntennaError('FORK_UNAVAILABLE', reason, {
      hint: 'Check that the endpoint is up and keeps the state of the fork block.',
      retryable: true,
    });
  }

  /** The reply, or what went wrong. */
  private async post(body: string): Promise<Record<string, unknown> | string> {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    try {
      const response = await fetch(this.url, { method: 'POST', headers: this.headers, body, signal });
      const reply = tryJson(await response.text());
      if (isRecord(reply) && ('result' in reply || isRecord(reply.error)) && response.status !== 429) return reply;
      return response.ok ? 'the reply is not JSON-RPC' : `HTTP ${response.status}`;
    } catch {
      return signal.aborted ? `no reply in ${TIMEOUT_MS / 1000} s` : 'the connection failed';
    }
  }
}
