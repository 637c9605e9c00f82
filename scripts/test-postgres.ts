// Runs the tests that need PostgreSQL. Usage: npm run test:postgres -- URL, or with the URL in POSTGRES_URL.
// Each test makes a schema of its own in that database, and drops it.
import Mocha from 'mocha';
import { register } from 'ts-node';
import { runScript } from './support/programs';

runScript(async () => {
  const url = process.argv[2] ?? process.env.POSTGRES_URL;
  if (!url) throw new Error('Give a URL: npm run test:postgres -- postgres://user:password@127.0.0.1/database');
  process.env.POSTGRES_URL = url;

  register({ transpileOnly: true });
  const mocha = new Mocha({ timeout: 120_000 }).addFile('test/sdk/node/crosschain/cluster.postgres.ts');
  const { stats } = await new Promise<Mocha.Runner>((resolve) => {
    const runner: Mocha.Runner = mocha.run(() => resolve(runner));
  });
  console.log(`${stats?.passes ?? 0} passed, ${stats?.failures ?? 0} failed`);
  if (!stats?.passes || stats.failures > 0) process.exitCode = 1;
});
