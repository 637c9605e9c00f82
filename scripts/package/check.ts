// Installs the package into empty folders, from its tarball and from its last commit, and uses it as its users do.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { devAccount } from '../../sdk/core/dev-accounts';
import { messageOf } from '../../sdk/core/errors';
import { startAnvil } from '../support/anvil';
import { type Place, runProgram, runScript, startServer } from '../support/programs';
import { hardhatProject, SDK_PROGRAM } from './projects';

type Project = Place & { cwd: string };
type Run = (...args: string[]) => Promise<string>;

async function writeFiles({ cwd }: Project, files: Record<string, string>): Promise<void> {
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(cwd, name)), { recursive: true });
    await writeFile(join(cwd, name), content);
  }
}

/** A package at the version that this project uses. */
async function pinned(name: string): Promise<string> {
  const { version } = JSON.parse(await readFile(`node_modules/${name}/package.json`, 'utf8')) as { version: string };
  return `${name}@${version}`;
}

function install(project: Project, ...packages: string[]): Promise<string> {
  return runProgram('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages], project);
}

function binOf(project: Project, name: string): string {
  return join(project.cwd, 'node_modules', '.bin', name);
}

async function withAnvil(use: (url: string) => Promise<void>): Promise<void> {
  const anvil = await startAnvil();
  await use(anvil.url).finally(anvil.stop);
}

async function chat(run: Run, separator = ' '): Promise<void> {
  await run(...`app${separator}create Installed`.split(' '));
  await run(...`topic${separator}create Installed General`.split(' '));
  await run('send', 'Installed', 'General', 'Hello from the package');
  assert.match(await run('read', 'Installed', 'General'), /Hello from the package/);
}

const USES: Record<string, (project: Project) => Promise<void>> = {
  'the bin deploys and sends': (project) =>
    withAnvil(async (url) => {
      const antenna: Run = (...args) => runProgram(binOf(project, 'antenna'), [...args, '--rpc', url], project);
      await antenna('deploy');
      await chat(antenna);
    }),

  async 'antenna dev runs with no Hardhat'(project) {
    assert.equal(existsSync(binOf(project, 'hardhat')), false);
    const bin = binOf(project, 'antenna');
    const { url, stop } = await startServer(bin, ['dev', '--port', '0', '--settlement-port', '0', '--json'], project);
    await chat((...args) => runProgram(bin, [...args, '--rpc', url], project)).finally(stop);
  },

  async 'the SDK works, with types, from import and from require'(project) {
    await writeFiles(project, { 'program.mts': SDK_PROGRAM, 'program.cts': SDK_PROGRAM });
    const options = '--strict --module node20 --types node --skipLibCheck program.mts program.cts'.split(' ');
    await runProgram(process.execPath, [require.resolve('typescript/bin/tsc'), ...options], project);
    for (const program of ['program.mjs', 'program.cjs']) {
      await withAnvil(async (url) => {
        const printed = await runProgram(process.execPath, [program, url, devAccount(0).privateKey], project);
        assert.equal(printed, 'Hello from the SDK\n');
      });
    }
  },
};

async function useInHardhat(project: Project): Promise<void> {
  await install(project, ...(await Promise.all(['hardhat', '@nomicfoundation/hardhat-ignition', 'solc'].map(pinned))));
  await withAnvil(async (url) => {
    await writeFiles(project, hardhatProject(url));
    const hardhat: Run = (...args) => runProgram(binOf(project, 'hardhat'), args, project);
    await rm(join(project.cwd, 'home'), { recursive: true });
    await hardhat('ignition', 'deploy', 'ignition/modules/App.js');
    await chat((...args) => hardhat('antenna', ...args), ':');
  });
}

const outcomes: boolean[] = [];

async function check(title: string, run: () => Promise<unknown>): Promise<boolean> {
  const failure = await run().then(() => undefined, messageOf);
  console.log(failure === undefined ? `ok    ${title}` : `FAIL  ${title}\n${failure}`);
  outcomes.push(failure === undefined);
  return failure === undefined;
}

async function checkSource(label: string, source: string, cwd: string, uses: typeof USES): Promise<void> {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ANTENNA_|npm_(package|lifecycle)_)/.test(name));
  const project = { cwd, env: { ...Object.fromEntries(inherited), CI: 'true', ANTENNA_HOME: join(cwd, 'home') } };
  await writeFiles(project, { 'package.json': '{ "private": true }\n' });
  const extras = await Promise.all(['ethers', '@types/node'].map(pinned));
  if (!(await check(`${label}: it installs`, () => install(project, source, ...extras)))) return;
  for (const [title, use] of Object.entries(uses)) await check(`${label}: ${title}`, () => use(project));
}

async function main(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'antenna-package-'));
  try {
    const tarball = (await runProgram('npm', ['pack', '--silent', '--pack-destination', folder])).trim();
    const withHardhat = { ...USES, "a Hardhat project deploys the module and runs the plugin's tasks": useInHardhat };
    await Promise.all([
      checkSource('tarball', join(folder, tarball), join(folder, 'from-tarball'), withHardhat),
      checkSource('git', `git+${pathToFileURL(process.cwd()).href}`, join(folder, 'from-git'), USES),
    ]);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  const failed = outcomes.filter((passed) => !passed).length;
  console.log(`${outcomes.length - failed} passed, ${failed} failed`);
  if (failed > 0) process.exitCode = 1;
}

runScript(main);
