import { chainIdAt, toRpcUrl } from '../../sdk/chain/http';
import { findChain, getChain, wrongChain } from '../../sdk/chain/presets';
import { toAddresses } from '../../sdk/core/deployment';
import { invalidInput } from '../../sdk/core/errors';
import { quote } from '../../sdk/core/text';
import { defineCommand } from '../command';
import { readJsonFile, showPath } from '../files';
import { table } from '../layout';
import { knownChains, readConfig, rememberDeployment, rememberedDeployment, updateConfig } from '../state/home';
import { text, toggle } from './common';

const add = defineCommand({
  name: 'chain add',
  usage: '<name> <url>',
  summary: 'Name an endpoint, for use with --chain; with --deployment, remember its contracts too',
  example: 'mychain http://127.0.0.1:9545 --default',
  effect: 'local',
  args: {
    name: text("The chain's name; a built-in name gives that chain another endpoint"),
    url: text('Its RPC URL'),
    default: toggle('Use it when no chain is given'),
  },
  async run(args, { flags }) {
    if (!/^[a-z][\w-]{0,31}$/i.test(args.name)) {
      throw invalidInput(`${quote(args.name)} cannot name a chain.`, 'Use up to 32 letters, digits and dashes.');
    }
    const builtIn = findChain(args.name);
    const name = builtIn?.name ?? args.name;
    const chainId = await chainIdAt(args.url, flags.token);
    if (builtIn?.chainId !== undefined && builtIn.chainId !== chainId) throw wrongChain(name, builtIn.chainId, chainId);

    if (flags.deployment !== undefined) {
      const record = toAddresses(await readJsonFile(flags.deployment), `The file ${showPath(flags.deployment)}`);
      const { chainId: recorded = chainId } = record;
      if (recorded !== chainId) throw wrongChain("the deployment record's", recorded, chainId);
      await rememberDeployment({ ...record, chainId });
    }
    await updateConfig(({ chains, defaultChain }) => ({
      chains: [
        ...chains.filter((chain) => chain !== findChain(name, chains)),
        { name, rpcUrl: args.url.trim(), chainId },
      ],
      defaultChain: args.default ? name : defaultChain,
    }));
    return { name, chainId };
  },
  print: ({ name, chainId }) => `Added ${name}, which is chain ${chainId}.`,
});

const remove = defineCommand({
  name: 'chain remove',
  usage: '<name>',
  summary: 'Forget an endpoint that you added',
  example: 'mychain',
  effect: 'local',
  args: { name: text("The chain's name") },
  async run(args) {
    const { name } = getChain(args.name, await knownChains());
    if (!findChain(name, (await readConfig()).chains))
      throw invalidInput(`${name} is built in.`, 'Give one that you added.');
    await updateConfig(({ chains, defaultChain }) => ({
      chains: chains.filter((chain) => chain.name !== name),
      defaultChain: defaultChain === name && !findChain(name) ? 'local' : defaultChain,
    }));
    return { name };
  },
  print: ({ name }) => `Removed ${name}.`,
});

const list = defineCommand({
  name: 'chain list',
  summary: 'List the chains that --chain knows',
  example: '',
  effect: 'local',
  args: {},
  async run() {
    const { defaultChain } = await readConfig();
    const described = (await knownChains()).map(async ({ name, chainId, rpcUrl }) => {
      const isOurs = chainId !== undefined && (await rememberedDeployment(chainId)) !== undefined;
      const thirdParty = !isOurs && chainId !== undefined && findChain(chainId)?.addresses !== undefined;
      // The rest of a URL may be an API key.
      return {
        name,
        chainId: chainId ?? null,
        rpc: toRpcUrl(rpcUrl).origin,
        isDefault: name === defaultChain,
        thirdParty,
      };
    });
    return Promise.all(described);
  },
  print: (chains) =>
    table(
      ['Name', 'Id', 'Endpoint', 'Contracts'],
      chains.map(({ name, chainId, rpc, isDefault, thirdParty }) => [
        isDefault ? `${name} (default)` : name,
        chainId,
        rpc,
        thirdParty ? "third-party (Clawntenna's)" : 'your own',
      ]),
      '',
    ),
});

export const chainCommands = [add, remove, list];
