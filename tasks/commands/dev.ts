import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { devAccount } from '../../sdk/core/dev-accounts';
import { invalidInput } from '../../sdk/core/errors';
import { LOG_LEVELS } from '../../sdk/node/config/settings';
import { defineCommand } from '../command';
import { details } from '../layout';
import { homePath } from '../state/home';
import { text, toggle, whole } from './common';
import { runUntilStopped } from './long-running';

const DEFAULT_URL = 'http://127.0.0.1:8545';

const THINGS_TO_TRY = [
  'app create Chat',
  'topic create Chat general',
  'send Chat general "Hello"',
  'read Chat general',
];

const dev = defineCommand({
  name: 'dev',
  summary: 'Start a local appchain and its settlement chain, with the contracts deployed',
  example: '--port 8545',
  effect: 'local',
  args: {
    port: whole('port', "The appchain's port; 0 takes a free one", 0, 65_535).default(8545),
    settlementPort: whole('port', "The settlement chain's port", 0, 65_535).default(8546),
    dataDir: text('The folder that holds both chains (default: dev, under ANTENNA_HOME)').optional(),
    memory: toggle('Keep both chains in memory, and forget them on exit'),
    private: toggle('Make the appchain private: wallets sign in, and each sees only what is theirs'),
    adminToken: text("With --private, the admin's token (default: a new one, which is printed)").optional(),
    logLevel: z.enum(LOG_LEVELS).default('warn').describe(LOG_LEVELS.join(', ')),
  },
  run: ({ memory, private: isPrivate, adminToken: givenToken, ...options }, session) =>
    runUntilStopped(session, async () => {
      if (memory && options.dataDir !== undefined) {
        throw invalidInput('Both --memory and --data-dir were given.', 'Give one.');
      }
      if (givenToken !== undefined && !isPrivate) {
        throw invalidInput('--admin-token was given, and the network is not private.', 'Add --private.');
      }
      const adminToken = givenToken ?? randomBytes(16).toString('hex');
      const dataDir = memory ? undefined : (options.dataDir ?? homePath('dev'));
      const { startDevNetwork } = await import('../dev/index.js');
      const { url, settlementUrl, deployment, stop, appchain, settlement } = await startDevNetwork({
        ...options,
        dataDir,
        auth: isPrivate ? { adminTokens: [adminToken] } : undefined,
        onProgress: session.progress,
      });
      const secrets = isPrivate ? { adminToken: givenToken === undefined ? adminToken : null } : {};
      const stopped = Promise.race([appchain.stopped, settlement.stopped]);
      return { stop, stopped, report: { url, settlementUrl, dataDir: dataDir ?? null, deployment, ...secrets } };
    }),
  print({ url, settlementUrl, dataDir, deployment, adminToken }) {
    const antenna = process.env.npm_lifecycle_event === undefined ? 'antenna' : 'npx antenna';
    const rpc = url === DEFAULT_URL ? '' : ` --rpc ${url}`;
    return [
      details({
        Appchain: `${url} (chain ${deployment.chainId})`,
        Console: `${url}/`,
        Settlement: settlementUrl,
        Registry: deployment.registry,
        Accounts: `${devAccount(0).address} and 19 more: choose one with --account N`,
        Data: dataDir ?? 'in memory',
        ...(adminToken !== undefined && { 'Admin token': adminToken ?? 'as given' }),
      }),
      '',
      'Ready. In another terminal, try:',
      ...THINGS_TO_TRY.map((command) => `  ${antenna} ${command}${rpc}`),
      '',
      'Ctrl-C stops it.',
    ].join('\n');
  },
});

export const devCommands = [dev];
