import { z } from 'zod';
import type { AntennaNode, ChainFileSummary, NodeOptions } from '../../sdk/node';
import { CONFIG_KEYS, type ConfigKey, SETTINGS } from '../../sdk/node/config/settings';
import { camelCase } from '../../sdk/node/config/values';
import { defineCommand } from '../command';
import { writeFileAtomically } from '../files';
import type { Session } from '../session';
import { text } from './common';
import { runUntilStopped } from './long-running';

/** A flag for each of these settings. Their values are checked with the rest of the config. */
function flagsFor(keys: ConfigKey[]): Record<string, z.ZodOptional<z.ZodType<string | boolean>>> {
  const flagOf = (key: ConfigKey): z.ZodType<string | boolean> =>
    SETTINGS[key].expected === 'true or false' ? z.boolean() : z.string();
  return Object.fromEntries(keys.map((key) => [camelCase(key), flagOf(key).describe(SETTINGS[key].help).optional()]));
}

const config = text('A YAML file of settings; flags and ANTENNA_* variables win over it').optional();
/** What it takes to open a chain without serving it. */
const chainFlags = { config, ...flagsFor(['data_dir', 'genesis', 'chain_id', 'gas_free']) };

async function optionsFrom(
  args: Record<string, unknown> & { config?: string },
  session: Session,
): Promise<NodeOptions> {
  const { loadConfig } = await import('../../sdk/node/config/config.js');
  const flags = Object.fromEntries(CONFIG_KEYS.map((key) => [key, args[camelCase(key)]]));
  return loadConfig({ file: args.config, env: process.env, flags: { ...flags, deployment: session.flags.deployment } });
}

/** Opens the chain with no port, no producer and no workers. */
async function withChain(
  options: NodeOptions,
  use: (node: AntennaNode) => Promise<ChainFileSummary>,
): Promise<ChainFileSummary> {
  const { createNode } = await import('../../sdk/node/index.js');
  const genesis = (await import('../../sdk/node/reads/genesis.js')).genesisOf(options);
  const { dataDir, chainId, gasFree, fork } = options;
  const node = await createNode({ dataDir, genesis, chainId, gasFree, fork, rpcPort: false, blockTimeMs: 'manual' });
  return use(node).finally(() => node.stop());
}

const run = defineCommand({
  name: 'node',
  summary: 'Run one appchain node',
  example: '--config node.yaml',
  effect: 'local',
  // `--deployment` is a flag of every command.
  args: { config, ...flagsFor(CONFIG_KEYS.filter((key) => key !== 'deployment')) },
  run: (args, session) =>
    runUntilStopped(session, async () => {
      const options = await optionsFrom(args, session);
      const { createNode } = await import('../../sdk/node/index.js');
      const { reloadAuth } = await import('../../sdk/node/config/reload-auth.js');
      const reloading = args.config === undefined ? [] : [reloadAuth(args.config, () => optionsFrom(args, session))];
      const node = await createNode({ ...options, services: [...(options.services ?? []), ...reloading] });
      const { chainId, blockNumber } = node.health();
      return { stop: () => node.stop(), stopped: node.stopped, report: { url: node.url, chainId, blockNumber } };
    }),
  print: ({ url, chainId, blockNumber }) => `Chain ${chainId} is at block ${blockNumber}, and listens on ${url}`,
});

const importChain = defineCommand({
  name: 'node import',
  usage: '<file>',
  summary: 'Validate and add the blocks in a file, while the node is stopped',
  example: 'chain.rlp --genesis genesis.json',
  effect: 'local',
  args: { file: text('RLP blocks; gzipped if the name ends in .gz'), ...chainFlags },
  run: async (args, session) => withChain(await optionsFrom(args, session), (node) => node.importChain(args.file)),
  print: ({ blocks, head, headHash }) => `Imported ${blocks} blocks. The head is block ${head}, ${headHash}.`,
});

const exportChain = defineCommand({
  name: 'node export',
  usage: '<file>',
  summary: 'Write every block to a file, while the node is stopped',
  example: 'chain.rlp.gz --config node.yaml',
  effect: 'local',
  args: { file: text('Where to write; gzipped if the name ends in .gz'), ...chainFlags },
  async run(args, session) {
    const options = await optionsFrom(args, session);
    const { requireChainIn } = await import('../../sdk/node/storage/lmdb.js');
    requireChainIn(options.dataDir ?? 'data');
    return withChain(options, (node) => node.exportChain(args.file));
  },
  print: ({ blocks, head, headHash }) => `Exported ${blocks} blocks. The head is block ${head}, ${headHash}.`,
});

const placeOf = (what: string): z.ZodOptional<z.ZodType<string | false, string>> =>
  z
    .string()
    .transform((place) => (/^\s*none\s*$/i.test(place) ? false : place))
    .describe(`Another address for ${what}, or none`)
    .optional();

const predeploy = defineCommand({
  name: 'node predeploy',
  usage: '<from> <to>',
  summary: "Write a new chain's genesis with the settlement port and the utility contracts added",
  example: 'base.json genesis.json --multicall none',
  effect: 'local',
  args: {
    from: text("A genesis file in geth's format"),
    to: text('The file to write'),
    port: placeOf('the settlement port (0x…42)'),
    proxyFactory: placeOf('the factory of forwarding proxies (0x…43)'),
    create2Factory: placeOf('the CREATE2 factory (0x…44)'),
    multicall: placeOf('Multicall (0x…45)'),
    cloneFactory: placeOf('the factory of minimal proxies (0x…46)'),
  },
  async run({ from, to, ...places }) {
    const { readGenesis, toGenesisInput } = await import('../../sdk/node/chain/genesis.js');
    const { withPredeploys } = await import('../../sdk/node/reads/genesis.js');
    const written = await withPredeploys(toGenesisInput(await readGenesis(from)), places);
    await writeFileAtomically(to, `${JSON.stringify(written, null, 2)}\n`);
    return { file: to, settlementPort: written.config.settlementPort ?? null };
  },
  print: ({ file, settlementPort }) =>
    `Wrote ${file}, with ${settlementPort ? `the port at ${settlementPort}` : 'no port'}.`,
});

export const nodeCommands = [run, importChain, exportChain, predeploy];
