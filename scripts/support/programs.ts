import { execFile, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { messageOf } from '../../sdk/core/errors';

export type Place = Pick<SpawnOptions, 'cwd' | 'env'>;

/** Runs a program to its end, and gives what it printed. If it fails, the error holds all of its output. */
export async function runProgram(command: string, args: string[], place: Place = {}): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { ...place, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    const { message, stdout } = error as Error & { stdout?: string };
    throw new Error(`${message}${stdout ?? ''}`, { cause: error });
  }
}

export interface Server {
  /** The first loopback address that it printed. */
  url: string;
  pid: number;
  stop: () => Promise<void>;
}

/** Starts a program that serves on loopback, and waits until it has printed where. */
export async function startServer(command: string, args: string[], place: Place = {}): Promise<Server> {
  const child = spawn(command, args, { ...place, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = (): boolean => child.kill();
  process.once('exit', kill);
  const exited = once(child, 'exit').finally(() => process.off('exit', kill));

  let output = '';
  const address = await new Promise<string>((resolve, reject) => {
    const watch = (chunk: Buffer): void => {
      output += chunk.toString();
      const found = /(127\.0\.0\.1:\d+)\D/.exec(output)?.[1];
      if (found === undefined) return;
      for (const stream of [child.stdout, child.stderr]) stream.off('data', watch).resume();
      resolve(found);
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', watch);
    exited.then(() => reject(new Error(`${command} stopped before it was ready:\n${output}`)), reject);
  });
  return {
    url: `http://${address}`,
    pid: child.pid ?? 0,
    async stop() {
      kill();
      await exited;
    },
  };
}

/** Runs this script's own work. A failure is one line and exit code 1. */
export function runScript(main: () => Promise<void>): void {
  main().catch((error: unknown) => {
    console.error(messageOf(error));
    process.exitCode = 1;
  });
}
