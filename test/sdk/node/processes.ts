import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export const ROOT = join(__dirname, '../../..');
const BIN = join(ROOT, 'dist/tasks/bin.js');

/** Runs a program to its end. */
export function run(file: string, args: string[], options = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    execFile(file, args, options, (error, stdout, stderr) =>
      resolve({ code: Number(error?.code ?? 0), stdout: String(stdout), stderr: String(stderr) }),
    );
  });
}

/** The built CLI, with its state in `home`. */
export function cli(home: string, env = {}) {
  const options = { cwd: home, env: { PATH: process.env.PATH, ANTENNA_HOME: home, ...env } };
  const antenna = (...args: string[]) => run(process.execPath, [BIN, ...args], options);
  return Object.assign(antenna, {
    async json(...args: string[]) {
      const { code, stdout, stderr } = await antenna(...args, '--json');
      if (code !== 0) throw new Error(`antenna ${args.join(' ')} failed: ${stderr}`);
      return JSON.parse(stdout);
    },
    /** Starts a command that keeps running, and waits for its report. */
    async serve(...args: string[]) {
      const child = spawn(process.execPath, [BIN, ...args, '--json'], options);
      let log = '';
      child.stderr.on('data', (chunk) => (log += chunk));
      const exited = once(child, 'close');
      const [line] = await Promise.race([
        once(createInterface(child.stdout), 'line'),
        exited.then(() => Promise.reject(new Error(`It stopped before it was ready: ${log}`))),
      ]);
      return {
        ...JSON.parse(line),
        child,
        log: () => log,
        /** Resolves to the exit code. */
        async kill(signal: NodeJS.Signals = 'SIGKILL') {
          child.kill(signal);
          return (await exited)[0];
        },
      };
    },
  });
}
