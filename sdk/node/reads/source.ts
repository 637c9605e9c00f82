import { AbiCoder, concat } from 'ethers';
import { AntennaError } from '../../core/errors';
import { sleep } from '../../core/time';
import { SettlementProbe__factory } from '../../typechain';
import { type Hex, fromHex, toQuantity } from '../bytes';
import type { RemoteChain } from '../settlement/remote-chain';
import { codeOf } from '../worker';
import type { Pin } from './record';
import { type Answer, type Read, isAnswer } from './rules';

const REQUEST_MS = 5000;
/** The target's 5 million, and 200 for each byte that a constructor returns. */
const PROBE_GAS = toQuantity(12_000_000);

/** It gives no part of the endpoint's URL or words, since any caller gets to see it. */
export function unavailable(why: string, cause?: unknown): AntennaError {
  return new AntennaError('SETTLEMENT_UNAVAILABLE', `The settlement chain cannot be read: ${why}.`, {
    hint: 'This is not a revert. Try again shortly; a transaction waits by itself.',
    retryable: true,
    cause,
  });
}

/** The promise's value, or undefined if it takes longer. */
export async function within<Value>(ms: number, promise: Promise<Value>): Promise<Value | undefined> {
  const done = new AbortController();
  return Promise.race([promise, sleep(Math.max(0, ms), done.signal).then(() => undefined)]).finally(() => done.abort());
}

/** The settlement chain, as reads see it. Whatever goes wrong here is `SETTLEMENT_UNAVAILABLE`. */
export class ReadSource {
  private newest: Pin | undefined;

  constructor(private readonly remote: RemoteChain | undefined) {}

  /** The block that `block_offset` points at. An endpoint whose head wavers does not take it backwards. */
  async pin(): Promise<Pin> {
    const block = await this.request((remote) => remote.confirmedHeader());
    if (!block) throw unavailable('it has no block at the offset yet');
    const pin = { number: Number(block.number), hash: block.hash.toLowerCase() as Hex };
    return (this.newest = this.newest && this.newest.number > pin.number ? this.newest : pin);
  }

  async hashAt(number: number): Promise<string | undefined> {
    const block = await this.request(async (remote) =>
      (await remote.connect()).rpc('eth_getBlockByNumber', toQuantity(number), false),
    );
    return block?.hash.toLowerCase();
  }

  /** By the block's hash, so that a reorg between two reads is an error, and not a mix of two states. */
  async read({ hash }: Pin, { target, data }: Read): Promise<Answer> {
    const args = AbiCoder.defaultAbiCoder().encode(['address', 'bytes'], [target, data]);
    const call = { data: concat([SettlementProbe__factory.bytecode, args]), gas: PROBE_GAS };
    const result = await this.request(async (remote) =>
      (await remote.connect()).transport('eth_call', [call, { blockHash: hash }]),
    );
    const answer = typeof result === 'string' && /^0x[0-9a-f]+$/i.test(result) ? fromHex(result as Hex) : undefined;
    if (answer && isAnswer(answer)) return answer;
    throw unavailable('its endpoint gave a malformed answer');
  }

  private async request<Value>(send: (remote: RemoteChain) => Promise<Value>): Promise<Value> {
    if (!this.remote) throw unavailable('this node has no `settlement.rpc_url`');
    try {
      const [value] = (await within(REQUEST_MS, Promise.all([send(this.remote)]))) ?? [];
      if (value !== undefined) return value;
    } catch (error) {
      // It may be about a block that a reorg has taken away.
      this.newest = undefined;
      throw unavailable(`its endpoint failed (${codeOf(error)})`, error);
    }
    throw unavailable(`its endpoint did not answer in ${REQUEST_MS / 1000} s`);
  }
}
