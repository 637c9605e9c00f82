import { readFileSync } from 'node:fs';

export function packageVersion(): string {
  // By the package's own name, which is right both in the source and in the build.
  return (JSON.parse(readFileSync(require.resolve('antenna-kit/package.json'), 'utf8')) as { version: string }).version;
}
