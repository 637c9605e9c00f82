import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { PassThrough, type Readable, pipeline as chainStreams } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { AntennaError, invalidInput, messageOf } from '../../core/errors';
import { toNumber } from '../bytes';
import type { Chain } from './chain';
import { importBlock } from './import-block';

export interface ChainFileSummary {
  /** How many blocks were added or written. */
  blocks: number;
  head: number;
  headHash: string;
}

const MAX_BLOCK_BYTES = 64 * 1024 * 1024;
/** A block is an RLP list of over 55 bytes: this, plus the width of the length that follows. */
const LONG_LIST = 0xf7;

function unreadable(file: string, reason: string): AntennaError {
  return invalidInput(`Cannot read blocks from ${file}: ${reason}.`, 'Give a file that `antenna node export` wrote.');
}

/** Splits a stream of concatenated RLP blocks. */
async function* blocksIn(file: string): AsyncGenerator<Uint8Array> {
  const decoder = file.endsWith('.gz') ? createGunzip() : new PassThrough();
  const stream: Readable = chainStreams(createReadStream(file, { highWaterMark: 1 << 20 }), decoder, () => undefined);
  let rest: Buffer = Buffer.alloc(0);
  try {
    for await (const chunk of stream) {
      rest = Buffer.concat([rest, chunk as Buffer]);
      while (rest.length > 0) {
        const width = (rest[0] ?? 0) - LONG_LIST;
        const length = 1 + width + toNumber(rest.subarray(1, 1 + width));
        if (width < 1 || length > MAX_BLOCK_BYTES) throw new RangeError('it holds something other than RLP blocks');
        if (rest.length < length) break;
        yield rest.subarray(0, length);
        rest = rest.subarray(length);
      }
    }
  } catch (error) {
    throw unreadable(file, messageOf(error));
  }
  if (rest.length > 0) throw unreadable(file, 'it ends in the middle of a block');
}

/** Imports a file of RLP blocks, gzipped if it ends in `.gz`. Known blocks are skipped, so a second run resumes. */
export async function importChain(chain: Chain, file: string): Promise<ChainFileSummary> {
  let blocks = 0;
  for await (const encoded of blocksIn(file)) {
    if (await importBlock(chain, encoded)) blocks++;
  }
  return { blocks, head: chain.head.number, headHash: chain.head.hash };
}

/** Writes every block after the genesis. The file appears whole or not at all. */
export async function exportChain({ blocks, head }: Chain, file: string): Promise<ChainFileSummary> {
  function* encoded(): Generator<Uint8Array> {
    for (let height = blocks.firstHeight + 1; height <= head.number; height++) yield blocks.encode(blocks.load(height));
  }
  const partial = `${file}.${process.pid}.partial`;
  try {
    const encoder = file.endsWith('.gz') ? createGzip() : new PassThrough();
    await pipeline(encoded, encoder, createWriteStream(partial, { flush: true }));
    await rename(partial, file);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => undefined);
    if (cause instanceof AntennaError) throw cause;
    throw invalidInput(`Cannot write ${file}: ${messageOf(cause)}.`, 'Choose a place that this user can write to.');
  }
  return { blocks: head.number - blocks.firstHeight, head: head.number, headHash: head.hash };
}
