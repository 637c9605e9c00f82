// A block's sidecar: RLP of [1, the settlement block's number, its hash, [[target, data, answer], ...]].
import { RLP } from '@ethereumjs/rlp';
import { type Hex, fromHex, toHex, toNumber } from '../bytes';
import { type Answer, type Read, isAnswer, keyOf } from './rules';

const VERSION = 1;

/** A block of the settlement chain. */
export interface Pin {
  number: number;
  hash: Hex;
}

export interface Answered extends Read {
  answer: Answer;
}

export interface ReadRecord {
  pin: Pin;
  reads: Answered[];
}

export function encodeRecord({ pin, reads }: ReadRecord): Uint8Array {
  const entries = reads.map(({ target, data, answer }) => [fromHex(target), fromHex(data), answer]);
  return RLP.encode([VERSION, pin.number, fromHex(pin.hash), entries]);
}

/** Takes only what `encodeRecord` can have written, with one answer to each read. */
export function decodeRecord(sidecar: Uint8Array): ReadRecord {
  try {
    const [, number, hash, entries] = RLP.decode(sidecar) as [unknown, Uint8Array, Uint8Array, Uint8Array[][]];
    const reads = entries.map((entry) => {
      const [target, data, answer] = entry as [Uint8Array, Uint8Array, Uint8Array];
      return { target: toHex(target), data: toHex(data), answer: new Uint8Array(answer) };
    });
    const record = { pin: { number: toNumber(number), hash: toHex(hash) }, reads };
    const isSound = hash.length === 32 && reads.every(({ target, answer }) => target.length === 42 && isAnswer(answer));
    const isCanonical =
      Buffer.compare(encodeRecord(record), sidecar) === 0 && new Set(reads.map(keyOf)).size === reads.length;
    if (isSound && isCanonical) return record;
  } catch {
    // Whatever its shape was, the error below names it.
  }
  throw new RangeError('its record of settlement reads is malformed');
}
