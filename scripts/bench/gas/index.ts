import { writeFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import { runScript } from '../../support/programs';
import baseline from './baseline.json';
import { meanRatio, measure, type Snapshot } from './measure';

/** From the project's root, where npm runs scripts. */
const SNAPSHOT_FILE = 'scripts/bench/gas/snapshot.json';

function line(name: string, ...cells: (number | string | undefined)[]): string {
  return (name.padEnd(36) + cells.map((cell) => (cell ?? '').toLocaleString('en-US').padStart(12)).join('')).trimEnd();
}

function report(snapshot: Snapshot): string {
  const budgets: Record<string, number | undefined> = baseline.budget;
  const rows = Object.entries(baseline.clawntenna).map(([row, theirs]) => {
    const ours = snapshot.gas[row] ?? NaN;
    return line(row, ours, theirs, (ours / theirs).toFixed(2), budgets[row]);
  });
  return [
    line('Gas', 'Antenna', 'Clawntenna', 'Ratio', 'Budget'),
    ...rows,
    line('Geometric mean', '', '', meanRatio(snapshot).toFixed(3), baseline.geometricMeanBudget),
    '',
    line('Code', 'Bytes'),
    ...Object.entries(snapshot.sizes).map(([name, size]) => line(name, size)),
  ].join('\n');
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: { update: { type: 'boolean' } } });
  const snapshot = await measure();
  console.log(report(snapshot));
  if (values.update) await writeFile(SNAPSHOT_FILE, `${JSON.stringify(snapshot, null, 2)}\n`);
}

runScript(main);
