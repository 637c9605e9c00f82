import { unpadBytes } from '@ethereumjs/util';
import { z } from 'zod';
import { AntennaError, invalidInput } from '../../core/errors';
import { type Hex, NO_BYTES, fromHex, keccak, toHex, toQuantity, toWord } from '../bytes';
import { Cache } from '../cache';
import { RpcError } from '../errors';
import { EMPTY_ROOT } from '../state/trie';
import { type AccountState, type StateReader, isEmptyAccount } from '../state/types';
import { Upstream } from './upstream';

export interface ForkOptions {
  url: string;
  /** Default: the block that the storage was first forked at, or else the latest. */
  block?: number | undefined;
}

/** The other chain's block that this one carries on from. */
export interface ForkPoint {
  height: number;
  hash: Hex;
  timestamp: number;
}

const hex = (pattern: RegExp): z.ZodType<Hex> =>
  z
    .string()
    .regex(pattern)
    .transform((text) => text.toLowerCase() as Hex);
const amount = hex(/^0x[0-9a-f]{1,64}$/i).transform((text) => BigInt(text));
const bytes = hex(/^0x([0-9a-f]{2})*$/i).transform(fromHex);
const header = z.object({ number: amount, hash: hex(/^0x[0-9a-f]{64}$/i), timestamp: amount });

async function ask<Result>(
  upstream: Upstream,
  shape: z.ZodType<Result>,
  method: string,
  ...params: unknown[]
): Promise<Result> {
  const reply = await upstream.request(method, params).catch((error: unknown) => {
    throw error instanceof RpcError ? upstream.unavailable(method, error.message) : error;
  });
  const parsed = shape.safeParse(reply);
  if (!parsed.success) throw upstream.unavailable(method, 'the reply has no usable result');
  return parsed.data;
}

/** Another chain's state at one block, fetched as it is needed. Only answers are cached, never failures. */
export class ForkedChain implements StateReader {
  private readonly answers = new Cache<string, Promise<unknown>>(100_000);

  private constructor(
    readonly upstream: Upstream,
    readonly point: ForkPoint,
  ) {}

  static async connect({ url, block }: ForkOptions, pinned: ForkPoint | undefined): Promise<ForkedChain> {
    const upstream = new Upstream(url);
    const height = block ?? pinned?.height;
    const tag = height === undefined ? 'latest' : toQuantity(height);
    const found = await ask(upstream, header.nullable(), 'eth_getBlockByNumber', tag, false);
    if (!found) throw invalidInput(`The chain to fork has no block ${height ?? tag}.`, 'Choose an earlier block.');
    if (pinned && pinned.hash !== found.hash) {
      const reason = `The data folder is a fork of another chain: its block ${pinned.height} is ${pinned.hash}, not ${found.hash}.`;
      throw new AntennaError('GENESIS_MISMATCH', reason, { hint: 'Fork the same chain, or use another data folder.' });
    }
    const point = { height: Number(found.number), hash: found.hash, timestamp: Number(found.timestamp) };
    return new ForkedChain(upstream, point);
  }

  get height(): number {
    return this.point.height;
  }

  account(address: Hex): Promise<AccountState | undefined> {
    return this.once(address, async () => {
      const [nonce, balance, code] = await Promise.all([
        this.read(amount, 'eth_getTransactionCount', address),
        this.read(amount, 'eth_getBalance', address),
        this.code(address),
      ]);
      const account = { nonce, balance, storageRoot: EMPTY_ROOT, codeHash: toHex(keccak(code)) };
      return isEmptyAccount(account) ? undefined : account;
    });
  }

  slot(address: Hex, key: Hex): Promise<Uint8Array> {
    return this.once(address + key, async () => {
      if (!(await this.account(address))) return NO_BYTES;
      return unpadBytes(fromHex(toWord(await this.read(amount, 'eth_getStorageAt', address, key))));
    });
  }

  code(address: Hex): Promise<Uint8Array> {
    return this.once(`code ${address}`, () => this.read(bytes, 'eth_getCode', address));
  }

  async blockHash(height: number): Promise<Hex> {
    const tag = toQuantity(height);
    return (await this.once(`block ${tag}`, () => ask(this.upstream, header, 'eth_getBlockByNumber', tag, false))).hash;
  }

  private read<Result>(shape: z.ZodType<Result>, method: string, ...params: Hex[]): Promise<Result> {
    return ask(this.upstream, shape, method, ...params, toQuantity(this.height));
  }

  private once<Result>(key: string, fetchIt: () => Promise<Result>): Promise<Result> {
    const known = this.answers.get(key) as Promise<Result> | undefined;
    if (known) return known;
    const answer = fetchIt();
    answer.catch(() => this.answers.delete(key));
    return this.answers.set(key, answer) as Promise<Result>;
  }
}
