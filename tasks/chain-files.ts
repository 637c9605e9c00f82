import { existsSync } from 'node:fs';
import { mkdir, readFile, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { AntennaError } from '../sdk/core/errors';
import { isRecord } from '../sdk/core/text';
import { sleep } from '../sdk/core/time';
import { EventChain, type IEventChainJSON } from '../sdk/events/event-chain';
import { fileError, readJsonFile, showPath, writeFileAtomically } from './files';

const MAX_FILE_BYTES = 256 * 1024 * 1024;
const LOCK_WAIT_MS = 60_000;

/** Says which file an error about its content is about. */
export async function inFile<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof AntennaError)) throw error;
    throw new AntennaError(error.code, `In ${showPath(path)}: ${error.reason}`, error);
  }
}

async function load(path: string): Promise<{ json: object; chain: EventChain }> {
  const json = (await readJsonFile(path, MAX_FILE_BYTES)) as IEventChainJSON;
  return { json, chain: await inFile(path, () => EventChain.from(json)) };
}

export async function readChain(path: string): Promise<EventChain> {
  return (await load(path)).chain;
}

function toText(path: string, json: object): string {
  const text = `${JSON.stringify(json, null, 2)}\n`;
  if (Buffer.byteLength(text) <= MAX_FILE_BYTES) return text;
  throw new AntennaError('TOO_LARGE', `${showPath(path)} would pass the limit of ${MAX_FILE_BYTES} bytes.`, {
    hint: 'Nothing was changed. Keep large content elsewhere, and record its hash.',
  });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return isRecord(error) && error.code === 'EPERM';
  }
}

/** Two commands that each read the file and then replaced it would lose one's event. */
async function whileLocked<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  const lock = `${path}.lock`;
  const take = (): Promise<boolean> =>
    writeFile(lock, String(process.pid), { flag: 'wx' }).then(
      () => true,
      (error: unknown) => {
        if (isRecord(error) && error.code === 'EEXIST') return false;
        throw fileError('write', path, error);
      },
    );
  const holder = async (): Promise<number> => Number(await readFile(lock, 'utf8').catch(() => 0));

  for (const deadline = Date.now() + LOCK_WAIT_MS; !(await take());) {
    await sleep(20);
    const pid = await holder();
    // Read again, since its holder may have just finished and handed on.
    if (pid > 0 && !isRunning(pid) && (await holder()) === pid) await rm(lock, { force: true });
    if (Date.now() < deadline) continue;
    throw new AntennaError('FILE_LOCKED', `Another command is changing ${showPath(path)}.`, {
      hint: `If none is, delete ${showPath(lock)}.`,
    });
  }
  return work().finally(() => rm(lock, { force: true }));
}

export async function createChainFile(path: string, chain: EventChain): Promise<void> {
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw fileError('write', path, error);
  });
  await whileLocked(path, async () => {
    if (existsSync(path))
      throw new AntennaError('FILE_EXISTS', `${showPath(path)} exists.`, { hint: 'Give a new name.' });
    await writeFileAtomically(path, toText(path, chain.toJSON()));
  });
}

/** Reads a chain, changes it and writes it back, with the file's permissions, link and other fields as they were. */
export async function updateChainFile<Result>(
  path: string,
  change: (chain: EventChain) => Promise<Result>,
): Promise<Result> {
  const target = await realpath(path).catch((error: unknown) => {
    throw fileError('read', path, error);
  });
  return whileLocked(target, async () => {
    const { json, chain } = await load(path);
    const result = await change(chain);
    await writeFileAtomically(target, toText(path, { ...json, ...chain.toJSON() }), (await stat(target)).mode & 0o777);
    return result;
  });
}
