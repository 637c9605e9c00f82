import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { invalidInput, messageOf } from '../core/errors';
import { decodeText } from '../core/text';

/** Reads a file that an operator wrote. `label` names it in errors. */
export async function readText(file: string, label: string, maxMib: number): Promise<string> {
  const maxBytes = maxMib * 1024 * 1024;
  const content = await buffer(createReadStream(file, { end: maxBytes })).catch((error: unknown) => {
    throw invalidInput(`${label} cannot be read: ${messageOf(error)}.`, 'Check its path.');
  });
  if (content.length > maxBytes) throw invalidInput(`${label} is larger than ${maxMib} MiB.`, 'Check its path.');
  return decodeText(content, label);
}
