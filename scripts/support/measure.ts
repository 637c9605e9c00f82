import { availableParallelism, cpus } from 'node:os';

/** The value below which this share of the values lies. */
export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)] ?? NaN;
}

export function median(values: number[]): number {
  return percentile(values, 0.5);
}

/** In milliseconds. */
export async function timed(task: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await task();
  return performance.now() - start;
}

/** Runs each of the timers in turn, round after round, and gives the median of each. */
export async function inTurns(rounds: number, timers: (() => Promise<number>)[]): Promise<number[]> {
  const times = timers.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, timer] of timers.entries()) times[index]?.push(await timer());
  }
  return times.map(median);
}

export function describeMachine(): string {
  return `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown CPU'}`;
}

/** A Markdown table, ready for the docs. All columns but the first hold figures. */
export function printTable(header: string[], rows: string[][]): void {
  const rule = header.map((_, column) => (column === 0 ? '---' : '--:'));
  console.log(`${[header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`);
}
