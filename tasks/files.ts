import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { AntennaError, invalidInput } from '../sdk/core/errors';
import { parseJson } from '../sdk/core/json';
import { decodeText, hideKeys, isRecord, printable, quote } from '../sdk/core/text';

export const MAX_INPUT_BYTES = 1_048_576;

export function showPath(path: string): string {
  return `"${printable(hideKeys(path))}"`;
}

async function readBytes(
  stream: AsyncIterable<unknown>,
  label: string,
  maxBytes = MAX_INPUT_BYTES,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxBytes) throw invalidInput(`${label} is over the limit of ${maxBytes} bytes.`, 'Give a smaller one.');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** All the text of a stream, in whichever encoding it was saved. */
export async function readText(stream: AsyncIterable<unknown>, label: string, maxBytes?: number): Promise<string> {
  return decodeText(await readBytes(stream, label, maxBytes), label);
}

const FILE_FAULTS: Partial<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function fileError(action: string, path: string, error: unknown): unknown {
  if (error instanceof AntennaError || !isRecord(error)) return error;
  const code = String(error.code);
  const reason = `Cannot ${action} ${showPath(path)}: ${FILE_FAULTS[code] ?? code}.`;
  return new AntennaError(code === 'ENOENT' ? 'FILE_NOT_FOUND' : 'FILE_ERROR', reason, { hint: 'Check the path.' });
}

export async function readBytesFile(path: string, maxBytes?: number): Promise<Uint8Array> {
  return readBytes(createReadStream(path), `The file ${showPath(path)}`, maxBytes).catch((error: unknown) => {
    throw fileError('read', path, error);
  });
}

export async function readTextFile(path: string, maxBytes?: number): Promise<string> {
  return decodeText(await readBytesFile(path, maxBytes), `The file ${showPath(path)}`);
}

/** JSON that is to be passed on. Parsing would silently round a whole number of more than 53 bits, such as wei. */
export function parseExactJson(text: string, label: string): unknown {
  const value = parseJson(text, label);
  const numbers =
    text
      .replace(/\\./gs, '')
      .replace(/"[^"]*"/g, '')
      .match(/[\d.eE+-]+/g) ?? [];
  const rounded = numbers.find((number) => /^-?\d{16,}$/.test(number) && JSON.stringify(Number(number)) !== number);
  if (rounded === undefined) return value;
  throw invalidInput(`${label} has the number ${quote(rounded)}, which would lose digits.`, 'Put it in quotes.');
}

export async function readJsonFile(path: string, maxBytes?: number): Promise<unknown> {
  return parseJson(await readTextFile(path, maxBytes), `The file ${showPath(path)}`);
}

/** A reader, also after a crash, finds the old content or the new, never a part. */
export async function writeFileAtomically(path: string, content: string, mode = 0o666): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true, mode: mode === 0o600 ? 0o700 : 0o777 });
    const file = await open(draft, 'wx', mode);
    await file
      .writeFile(content)
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw fileError('write', path, error);
  }
}
