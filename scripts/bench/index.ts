// Runs each benchmark in a process of its own, one after another, so that none disturbs the next.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

for (const name of ['gas', 'client', 'events', 'node', 'delivery', 'scale']) {
  console.log(`\n## npm run bench:${name}\n`);
  execFileSync(process.execPath, [join(__dirname, name, 'index.js')], { stdio: 'inherit' });
}
