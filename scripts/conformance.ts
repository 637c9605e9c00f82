// Runs cases of ethereum/execution-apis against a node that has imported the suite's chain.
// Usage: node dist/scripts/conformance.js FOLDER, where FOLDER has genesis.json, chain.rlp and the *.io cases.
import { mkdtemp, readFile, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../sdk/core/errors';
import { createNode } from '../sdk/node';

interface Reply {
  result?: unknown;
  error?: { code: number; data?: unknown };
}

const REVERTED = 3;

const kindOf = (value: unknown): string => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);
const brief = (value: unknown): string => (value === undefined ? 'nothing' : JSON.stringify(value).slice(0, 70));

/** The first place where `actual` departs from `expected`. */
function difference(expected: unknown, actual: unknown, shapeOnly: boolean, path: string): string | undefined {
  const mismatch = (): string => `${path}: expected ${brief(expected)}, got ${brief(actual)}`;
  if (kindOf(expected) !== kindOf(actual)) return mismatch();
  if (typeof expected !== 'object' || expected === null)
    return shapeOnly || expected === actual ? undefined : mismatch();

  const [wanted, got] = [expected, actual] as [Record<string, unknown>, Record<string, unknown>];
  const keys = shapeOnly
    ? Object.keys(wanted).slice(0, Array.isArray(expected) ? 1 : undefined)
    : Object.keys({ ...wanted, ...got });
  return keys.map((key) => difference(wanted[key], got[key], shapeOnly, `${path}.${key}`)).find(Boolean);
}

/** A result must be the recorded one, or have its shape in a `speconly` case. An error must have the recorded code. */
function judge(expected: Reply, actual: Reply, shapeOnly: boolean): string | undefined {
  if (!expected.error) {
    return actual.error
      ? `error ${brief(actual.error)}`
      : difference(expected.result, actual.result, shapeOnly, 'result');
  }
  const { code, data } = expected.error;
  if (code === actual.error?.code && (code !== REVERTED || data === actual.error.data)) return undefined;
  return `expected ${brief(expected.error)}, got ${brief(actual.error ?? actual.result)}`;
}

async function runCase(url: string, text: string): Promise<string | undefined> {
  const marked = (mark: string): string[] =>
    text.split('\n').flatMap((line) => (line.startsWith(mark) ? [line.slice(mark.length)] : []));
  const [requests, replies] = [marked('>> '), marked('<< ')];
  if (requests.length === 0 || requests.length !== replies.length) return 'the case has no complete exchange';
  for (const [index, body] of requests.entries()) {
    const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    const problem = judge(
      JSON.parse(replies[index] ?? '') as Reply,
      (await response.json()) as Reply,
      text.includes('speconly'),
    );
    if (problem) return problem;
  }
  return undefined;
}

async function main(folder: string | undefined): Promise<void> {
  if (!folder) throw new Error('Give the folder of the execution-apis tests.');
  // Sends go last, because they move the head.
  const sends = (name: string): number => Number(name.startsWith('eth_sendRawTransaction'));
  const names = (await readdir(folder, { recursive: true }))
    .filter((name) => name.endsWith('.io'))
    .sort((a, b) => sends(a) - sends(b) || a.localeCompare(b));

  const dataDir = await mkdtemp(join(tmpdir(), 'antenna-conformance-'));
  const node = await createNode({ dataDir, rpcPort: 0, genesis: join(folder, 'genesis.json') });
  try {
    await node.importChain(join(folder, 'chain.rlp'));
    let failed = 0;
    for (const name of names) {
      const problem = await runCase(node.url, await readFile(join(folder, name), 'utf8'));
      if (problem) console.log(`${name}: ${problem}`);
      if (problem) failed++;
    }
    console.log(`${names.length - failed} passed, ${failed} failed`);
    if (failed > 0 || names.length === 0) process.exitCode = 1;
  } finally {
    await node.stop();
    await rm(dataDir, { recursive: true });
  }
}

main(process.argv[2]).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
