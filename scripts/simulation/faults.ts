import { quantity } from '../../sdk/chain/rpc';
import { capLogRange, type Interceptor, type RpcReply, type RpcRequest } from '../support/rpc-proxy';

/** From 0 up to 1. */
export type Random = () => number;

/** The Park-Miller generator: plenty for choosing faults, and the same for the same seed. */
export function seeded(seed: number): Random {
  let state = seed;
  const next = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  next(); // A small seed's first value is nearly 0.
  return next;
}

const refuse = (code: number, message: string, status?: number): RpcReply => ({ error: { code, message }, status });

/** How hosted endpoints cap `eth_getLogs`, in their own words. */
const RANGE_LIMITS: [span: number, refusal: RpcReply][] = [
  [5, refuse(-32615, 'eth_getLogs is limited to a 5 range')],
  [10, refuse(-32600, 'Under the Free tier plan, you can make eth_getLogs requests with up to a 10 block range.', 400)],
  [20, refuse(-32000, 'no backend is currently healthy to serve traffic')],
  [50, refuse(-32005, 'query returned more than 10000 results')],
  [100, refuse(-32602, 'Log response size exceeded.')],
  [500, refuse(-32600, 'You can make eth_getLogs requests with up to a 500 block range.')],
  [1000, refuse(-32000, 'please limit the query to at most 1000 blocks')],
  [2048, refuse(-32000, 'requested too many blocks from 0 to 9999, maximum is set to 2048')],
  [10_000, refuse(-32614, 'eth_getLogs is limited to a 10,000 range', 413)],
];

const MAX_BATCH = 10;
const MAX_LAG = 3;
/** Of each fault, on each request. */
const CHANCE = 0.015;
const REQUESTS_PER_PROVIDER = 200;

type Forward = Parameters<Interceptor>[1];

/** Answers as a backend would whose head is at `head`. */
async function behind(
  head: number,
  { method, params }: RpcRequest,
  forward: Forward,
  random: Random,
): Promise<RpcReply> {
  const [first, second] = params;
  if (method === 'eth_blockNumber') return { result: quantity(head) };
  if (method === 'eth_call' && second === 'latest') return forward({ params: [first, quantity(head)] });
  if (method === 'eth_getBlockByNumber' && Number(first) > head) return { result: null };
  if (method === 'eth_getLogs' && Number((first as { toBlock: string }).toBlock) > head && random() < 0.5) {
    return refuse(-32000, `requested to block ${head + 1} after last accepted block ${head}`);
  }
  const reply = await forward();
  const isKnown = (found: unknown): boolean =>
    Number((found as { blockNumber?: string } | null)?.blockNumber ?? 0) <= head;
  if (Array.isArray(reply.result)) return { result: reply.result.filter(isKnown) };
  return isKnown(reply.result) ? reply : { result: null };
}

export type FaultCounts = Record<'dropped' | 'rateLimited' | 'lagging' | 'rangeLimited', number>;

/** An endpoint with every fault that hosted ones have. */
export function faultyEndpoint(random: Random, counts: FaultCounts): Interceptor {
  let requests = 0;
  return async (request, forward, batchSize) => {
    if (batchSize > MAX_BATCH) return refuse(-32014, `maximum ${MAX_BATCH} calls in 1 batch`);
    const provider = Math.floor(requests++ / REQUESTS_PER_PROVIDER) % RANGE_LIMITS.length;
    const [span, refusal] = RANGE_LIMITS[provider] as [number, RpcReply];
    const fault = Math.floor(random() / CHANCE);

    if (fault <= 1) {
      counts.dropped++;
      // The worse kind: the request went through, and only its reply is lost.
      if (fault === 1) await forward();
      return 'drop';
    }
    if (fault === 2) {
      counts.rateLimited++;
      return refuse(429, 'Too Many Requests', 429);
    }
    const answer = async (): Promise<RpcReply> => {
      if (fault > 8) return forward();
      counts.lagging++;
      const { result: head } = await forward({ method: 'eth_blockNumber', params: [] });
      return behind(Number(head) - Math.ceil(random() * MAX_LAG), request, forward, random);
    };
    const reply = await capLogRange(span, refusal)(request, answer, batchSize);
    if (reply === refusal) counts.rangeLimited++;
    return reply;
  };
}
