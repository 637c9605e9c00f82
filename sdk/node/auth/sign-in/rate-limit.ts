import { isIPv6 } from 'node:net';
import { Cache } from '../../cache';
import type { RpcContext } from '../../rpc/registry';

const MINUTE_MS = 60_000;

/** Token buckets. Those that were not used lately are forgotten, so memory stays bounded. */
export class RateLimiter {
  private readonly buckets = new Cache<string, { left: number; at: number }>(20_000);

  /** Takes one turn, if `key` has any left. */
  take(key: string, perMinute: number): boolean {
    const now = Date.now();
    const { left, at } = this.buckets.get(key) ?? { left: perMinute, at: now };
    const refilled = Math.min(perMinute, left + (Math.max(0, now - at) * perMinute) / MINUTE_MS);
    this.buckets.set(key, { left: refilled >= 1 ? refilled - 1 : refilled, at: now });
    return refilled >= 1;
  }
}

/** One subscriber holds a whole /64. */
function networkOf(address: string): string {
  if (!isIPv6(address) || address.includes('.')) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  return [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail].slice(0, 4).join(':');
}

export function clientOf({ headers, remoteAddress = '' }: RpcContext, trustProxy: boolean): string {
  // A client can write the earlier entries itself. The last is the proxy's.
  const forwarded = trustProxy ? headers['x-forwarded-for']?.toString().split(',').at(-1)?.trim() : undefined;
  return networkOf(forwarded?.slice(0, 64) ?? remoteAddress);
}
