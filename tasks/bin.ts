#!/usr/bin/env node
import { version } from '../package.json';

async function main(argv: string[]): Promise<number> {
  // Answered before anything else is loaded.
  if (!argv.includes('--') && (['--version', '-v', '-V'].includes(argv[0] ?? '') || argv.at(-1) === '--version')) {
    console.log(version);
    return 0;
  }
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));
  const { runCli } = await import('./cli/program.js');
  return runCli(argv);
}

void main(process.argv.slice(2)).then((exitCode) => {
  process.exitCode = exitCode;
});
