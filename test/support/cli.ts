import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { runCli } from '../../tasks/cli/program';

export const BIN = resolve('dist/tasks/bin.js');

/** A command line's words, as a shell would split them at spaces and quotes. */
export const wordsOf = (line: string) =>
  [...line.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(([, double, single, bare]) => double ?? single ?? bare);

/** A user's machine: an empty home folder, and a terminal that is pointed at one chain. */
export class Terminal {
  home: string;
  env: Record<string, string>;

  open(env: Record<string, string>) {
    this.home = mkdtempSync(join(tmpdir(), 'antenna-home-'));
    this.env = { ANTENNA_HOME: this.home, ...env };
    return this;
  }

  close() {
    rmSync(this.home, { recursive: true, force: true });
  }

  /** Starts the built CLI. `output` fills as it prints. */
  start(line: string | string[], { env = {}, input = '', program = BIN } = {}) {
    const args = [program, ...(Array.isArray(line) ? line : wordsOf(line))];
    const child = spawn(process.execPath, args, { env: { PATH: process.env.PATH, ...this.env, ...env } });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
    child.stdin.on('error', () => {}).end(input);
    return { child, output, exited: once(child, 'close').then(([code]) => ({ code, ...output })) };
  }

  run(line: string | string[], options?) {
    return this.start(line, options).exited;
  }

  /** What a command that must succeed prints. */
  async ok(line: string | string[], options?): Promise<string> {
    const { code, stdout, stderr } = await this.run(line, options);
    expect(code, `${line}\n${stderr}`).to.equal(0);
    return stdout;
  }

  /** Runs `action` in this process as if in this terminal, and gives its result as `code`. */
  async capture(action) {
    const output = { stdout: '', stderr: '' };
    const [env, { stdout, stderr }] = [process.env, process];
    const writers = [stdout.write, stderr.write];
    process.env = { ...this.env };
    for (const stream of ['stdout', 'stderr']) {
      process[stream].write = (text, done) => ((output[stream] += text), done?.(), true);
    }
    try {
      return { code: await action(), ...output };
    } finally {
      process.env = env;
      [stdout.write, stderr.write] = writers;
    }
  }

  /** `run` within this process, which spares a test of many commands the start-up of each. */
  call(line: string | string[]) {
    return this.capture(() => runCli(Array.isArray(line) ? line : wordsOf(line)));
  }

  async text(line: string | string[]): Promise<string> {
    const { code, stdout, stderr } = await this.call(line);
    expect(code, `${line}\n${stderr}`).to.equal(0);
    return stdout;
  }

  async json(line: string) {
    return JSON.parse(await this.text(`--json ${line}`));
  }
}

export function useTerminal(network: { url: string }): Terminal {
  const terminal = new Terminal();
  before(() => terminal.open({ ANTENNA_RPC_URL: network.url }));
  after(() => terminal.close());
  return terminal;
}
