import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { invalidInput, messageOf } from '../core/errors';
import { decodeText } from '../core/text';

/** The system's message without its code and its path, where a secret may have been given by mistake. */
const causeOf = (error: unknown): string => messageOf(error).replace(/^[A-Z]+: ([^,]*),.*$/s, '$1');

/** Reads a file that an operator wrote. `label` names it in errors. */
export async function readText(file: string, label: string, maxMib: number): Promise<string> {
  const maxBytes = maxMib * 1024 * 1024;
  const content = await buffer(createReadStream(file, { end: maxBytes })).catch((error: unknown) => {
    throw invalidInput(`${label} cannot be read: ${causeOf(error)}.`, 'Check its path.');
  });
  if (content.length > maxBytes) throw invalidInput(`${label} is larger than ${maxMib} MiB.`, 'Check its path.');
  return decodeText(content, label);
}
