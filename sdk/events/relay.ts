import { toBearerToken, toRpcUrl } from '../chain/http';
import { claimsOf, signIn } from '../chain/sign-in';
import { createLock } from '../core/async';
import { AntennaError, type ErrorCode } from '../core/errors';
import { sameAddress, toAddress, toInteger } from '../core/inputs';
import { isRecord, printable, tryJson } from '../core/text';
import { Binary } from './binary';
import type { MessageSigner } from './encryption';
import { Fields, toHash } from './fields';
import { type IMessageJSON, Message } from './message';

export const MAX_PAGE_SIZE = 100;
const TIMEOUT_MS = 60_000;

export interface RelayOptions {
  /** The recipient's wallet, which signs in when the relay asks. Sending needs none. */
  signer?: MessageSigner | undefined;
  /** In place of `signer`: what `antenna login` printed. */
  token?: string | undefined;
}

export interface MessagePage {
  /** Oldest first. A page ends early once it is large. */
  messages: Message[];
  total: number;
  hasMore: boolean;
}

const REFUSALS: Partial<Record<number, [ErrorCode, string]>> = {
  400: ['INVALID_MESSAGE', 'Check the message.'],
  401: ['UNAUTHORIZED', "Give the recipient's wallet, or its token."],
  403: ['UNAUTHORIZED', "Give the recipient's wallet, or its token."],
  404: ['MESSAGE_NOT_FOUND', 'It may have been deleted, or have expired.'],
  409: ['MESSAGE_CONFLICT', 'Sign it again.'],
  413: ['TOO_LARGE', 'Send less, or a link.'],
  507: ['MAILBOX_FULL', 'Try again once messages have been deleted.'],
};

function toMessageHash(hash: Uint8Array | string): string {
  const isBase58 = typeof hash === 'string' && !/^\s*0x/i.test(hash);
  const given = isBase58 ? Binary.fromBase58(hash.trim()) : hash;
  return toHash(given, "message's hash", 'Give the whole hash, in base58 or as hex.').base58;
}

/** A client for a node's mailboxes. A relay is not trusted: `validate` each message that it gives. */
export class Relay {
  readonly #url: URL;
  readonly #signer: MessageSigner | undefined;
  readonly #signingIn = createLock();
  #token: string | undefined;

  /** @param url The node's RPC URL. */
  constructor(url: string, { signer, token }: RelayOptions = {}) {
    this.#url = toRpcUrl(url);
    this.#signer = signer;
    this.#token = token === undefined ? undefined : toBearerToken(token);
  }

  /** Leaves a signed message in its recipient's mailbox. Sending it again adds no second copy. */
  async send(message: Message): Promise<Message> {
    await this.#request('POST', '', JSON.stringify({ message }));
    return message;
  }

  /** @param recipient The default is the signer. */
  async list({
    recipient,
    limit = 50,
    offset = 0,
  }: { recipient?: string; limit?: number; offset?: number } = {}): Promise<MessagePage> {
    const owner = await this.#owner(recipient);
    const query = `limit=${toInteger(limit, 'limit', 1, MAX_PAGE_SIZE)}&offset=${toInteger(offset, 'offset', 0)}`;
    const page = new Fields(await this.#request('GET', `/${owner}?${query}`), "The relay's answer");
    return {
      messages: page.list('messages', limit).map((json) => addressedTo(owner, json)),
      total: Number(page.values.total),
      hasMore: page.values.hasMore === true,
    };
  }

  /** The messages of one page. */
  async getMessages(recipient?: string, limit?: number, offset?: number): Promise<Message[]> {
    return (await this.list({ recipient, limit, offset })).messages;
  }

  /** @param hash As bytes, base58 or hex. */
  async getMessage(hash: Uint8Array | string, recipient?: string): Promise<Message> {
    const owner = await this.#owner(recipient);
    const answer = await this.#request('GET', `/${owner}/${toMessageHash(hash)}`);
    return addressedTo(owner, new Fields(answer, "The relay's answer").values.message);
  }

  async deleteMessage(hash: Uint8Array | string, recipient?: string): Promise<void> {
    await this.#request('DELETE', `/${await this.#owner(recipient)}/${toMessageHash(hash)}`);
  }

  async #owner(given: string | undefined): Promise<string> {
    const address = given ?? (await this.#signer?.getAddress()) ?? claimsOf(this.#token ?? '').address;
    if (address !== undefined) return toAddress(address, 'recipient');
    throw new AntennaError('NO_SIGNER', 'A mailbox is for its owner alone.', {
      hint: 'Give the relay a signer or a token.',
    });
  }

  async #request(method: string, path: string, body?: string): Promise<unknown> {
    const [signer, used] = [this.#signer, this.#token];
    let { status, answer } = await this.#fetch(method, path, body);
    if (status === 401 && signer) {
      await this.#signingIn(async () => {
        if (this.#token === used) this.#token = (await signIn({ rpcUrl: this.#url.href, signer })).token;
      });
      ({ status, answer } = await this.#fetch(method, path, body));
    }
    if (status === 204 || (status === 200 && isRecord(answer))) return answer;

    const said =
      isRecord(answer) && typeof answer.error === 'string' ? printable(answer.error.slice(0, 300)) : undefined;
    const [code, hint] = (said && REFUSALS[status]) || ['NO_RELAY', 'Give the URL of a node whose config has `relay`.'];
    throw new AntennaError(code, said ?? `${this.#url.origin} answered HTTP ${status}, and not as a relay.`, { hint });
  }

  async #fetch(method: string, path: string, body: string | undefined): Promise<{ status: number; answer: unknown }> {
    const { origin, pathname } = this.#url;
    const headers = {
      'content-type': 'application/json',
      ...(this.#token && { authorization: `Bearer ${this.#token}` }),
    };
    try {
      const target = `${origin}${pathname.replace(/\/(rpc)?$/, '')}/messages${path}`;
      const response = await fetch(target, { method, headers, body, signal: AbortSignal.timeout(TIMEOUT_MS) });
      return { status: response.status, answer: tryJson(await response.text()) };
    } catch {
      const hint = 'Check its URL and your connection.';
      throw new AntennaError('RELAY_UNREACHABLE', `The relay at ${origin} cannot be reached.`, {
        hint,
        retryable: true,
      });
    }
  }
}

/** Somebody else's message has a good signature too. */
function addressedTo(owner: string, json: unknown): Message {
  const message = Message.fromJSON(json as IMessageJSON);
  if (sameAddress(message.recipient ?? '', owner)) return message;
  throw new AntennaError('INVALID_MESSAGE', 'The relay gave a message that is for somebody else.', {
    hint: 'Use another.',
  });
}
