import { writeFileSync } from 'node:fs';
import { commandReference } from './cli-reference';

writeFileSync('docs/commands.md', commandReference());
