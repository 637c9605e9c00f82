import type { IncomingMessage } from 'node:http';
import { AntennaError, hasCode } from '../../core/errors';
import { toInteger } from '../../core/inputs';
import { isRecord, tryJson } from '../../core/text';
import { type IMessageJSON, Message } from '../../events/message';
import { MAX_PAGE_SIZE } from '../../events/relay';
import { type Auth, startSignIn } from '../auth/auth';
import { isContractSignature } from '../auth/sign-in/contract-wallets';
import type { Hex } from '../bytes';
import { reply } from '../server/guard';
import { pathOf, readBody } from '../server/routes';
import type { AntennaNode, NodeOptions, RunningService } from '../types';
import { DEFAULT_RELAY_LIMITS, type RelayLimits } from './limits';
import { Mailboxes, Refusal } from './mailboxes';

const ROUTE = /^\/messages(?:\/(0x[0-9a-fA-F]{40}))?(?:\/(\w+))?$/;
const PAGE_BYTES = 8 * 1024 * 1024;
const SWEEP_MS = 10 * 60_000;

interface Parts {
  node: AntennaNode;
  auth: Pick<Auth, 'identify'>;
  mailboxes: Mailboxes;
  limits: RelayLimits;
}

async function accept({ node, mailboxes, limits }: Parts, request: IncomingMessage): Promise<string> {
  const body = await readBody(request, limits.messageBytes);
  if (body === undefined) throw new Refusal(413, `A message is at most ${limits.messageBytes} bytes as JSON.`);
  const json = tryJson(body);
  const message = Message.fromJSON((isRecord(json) ? json.message : undefined) as IMessageJSON);
  const isByKey = await message.verifySignature();
  await message.validate(
    (sender, _domain, _types, _value, signature) =>
      isByKey || isContractSignature(node, sender.toLowerCase() as Hex, message.digest.hex, signature),
  );
  await mailboxes.add(message);
  return JSON.stringify({ message });
}

function page({ mailboxes }: Parts, owner: Hex, { url = '' }: IncomingMessage): string {
  const query = new URLSearchParams(url.split('?')[1]);
  const limit = toInteger(query.get('limit') ?? 50, 'limit', 1, MAX_PAGE_SIZE);
  const offset = toInteger(query.get('offset') ?? 0, 'offset', 0);
  const [hashes, texts] = [mailboxes.list(owner), [] as string[]];
  let bytes = 0;
  for (const hash of hashes.slice(offset, offset + limit)) {
    if (bytes > PAGE_BYTES) break;
    const text = mailboxes.read(owner, hash);
    bytes += text.length;
    texts.push(text);
  }
  return `{"messages":[${texts.join(',')}],"total":${hashes.length},"hasMore":${offset + texts.length < hashes.length}}`;
}

/** Gives the body of the answer, or undefined for none. */
async function answer(
  parts: Parts,
  request: IncomingMessage,
  named?: string,
  hash?: string,
): Promise<string | undefined> {
  const { method } = request;
  const allowed = hash ? ['GET', 'DELETE'] : named ? ['GET'] : ['POST'];
  if (!allowed.includes(method ?? '')) throw new Refusal(405, `This path takes ${allowed.join(' and ')}.`);
  if (method === 'POST') return accept(parts, request);

  const caller = await parts.auth.identify(request.headers);
  if (caller.role === 'anonymous') throw new Refusal(401, 'A mailbox needs its owner to sign in.');
  if (caller.role !== 'user' || caller.address !== (named?.toLowerCase() ?? caller.address)) {
    throw new Refusal(403, 'A mailbox is for its owner alone.');
  }
  const [owner, { mailboxes }] = [caller.address, parts];
  if (hash === undefined) return page(parts, owner, request);
  if (!mailboxes.list(owner).includes(hash)) throw new Refusal(404, 'The mailbox has no such message.');
  if (method === 'GET') return `{"message":${mailboxes.read(owner, hash)}}`;
  await mailboxes.remove(owner, hash);
  return undefined;
}

function toRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof AntennaError) return new Refusal(hasCode(error, 'TOO_LARGE') ? 413 : 400, error.reason);
  throw error;
}

/** Serves mailboxes under `/messages`. A node that is not private gains sign-in, and hides nothing else. */
export async function startRelay(node: AntennaNode, options: NodeOptions): Promise<RunningService> {
  const auth = node.auth ?? (await startSignIn(node, options));
  const limits = { ...DEFAULT_RELAY_LIMITS, ...options.relay };
  const parts = { node, auth, limits, mailboxes: new Mailboxes(node.chain.storage, limits) };

  node.use(async (request, response, next) => {
    const [isOurs, named, hash] = ROUTE.exec(pathOf(request)) ?? [];
    if (!isOurs) {
      next();
      return;
    }
    response.setHeader('cache-control', 'no-store');
    try {
      const body = await answer(parts, request, named, hash);
      if (body === undefined) response.writeHead(204).end();
      else reply(response, 200, body, 'application/json');
    } catch (error) {
      const { status, message } = toRefusal(error);
      reply(response, status, JSON.stringify({ error: message }), 'application/json');
    }
  });

  const stopping = new AbortController();
  let sweeping = Promise.resolve();
  const sweep = (): void => {
    sweeping = sweeping
      .then(() => parts.mailboxes.sweep(stopping.signal))
      .catch((err: unknown) => node.logger.error({ err }, 'expired messages could not be deleted'));
  };
  sweep();
  const timer = setInterval(sweep, Math.min(SWEEP_MS, limits.maxAgeSeconds * 1000)).unref();
  return {
    name: 'relay',
    stop() {
      clearInterval(timer);
      stopping.abort();
      return sweeping;
    },
  };
}
