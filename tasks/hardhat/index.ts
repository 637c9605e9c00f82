import { BrowserProvider, JsonRpcSigner } from 'ethers';
import { scope } from 'hardhat/config';
import type { HardhatRuntimeEnvironment } from 'hardhat/types';
import { invalidInput } from '../../sdk/core/errors';
import { toInteger } from '../../sdk/core/inputs';
import { bindPositionals, type Flag, flagsOf, parseArguments } from '../arguments';
import type { Command } from '../command';
import { COMMANDS } from '../commands';
import { printFailure, printOutcome } from '../output';
import { createSession, type GlobalFlags, type Target } from '../session';
import { privateTarget } from './private-target';

/** Hardhat keeps these flags for itself. */
const RESERVED = ['config', 'network', 'version', 'verbose', 'help', 'emoji'];

/** `--version` of `schema bind` becomes `--schema-version`. */
function paramName(command: Command, { name, kind }: Flag): string {
  const prefix = kind === 'off' ? 'no' : RESERVED.includes(name) ? command.name.split(' ')[0] : undefined;
  return prefix === undefined ? name : `${prefix}${name.charAt(0).toUpperCase()}${name.slice(1)}`;
}

async function hardhatTarget({ network }: HardhatRuntimeEnvironment, flags: GlobalFlags): Promise<Target> {
  const { name, provider } = network;
  const { key, account } = flags;
  const target = await privateTarget(network, flags);
  if (target) return target;
  if (key !== undefined) return { name, options: { provider, privateKey: key } };
  const accounts = (await provider.request({ method: 'eth_accounts' }).catch(() => [])) as string[];
  const address = accounts[toInteger(account ?? 0, 'account', 0)];
  if (address === undefined && account !== undefined) {
    throw invalidInput(
      `The network ${name} has ${accounts.length} accounts.`,
      'Count from 0, or add one to its config.',
    );
  }
  const wrapped = new BrowserProvider(provider, undefined, { cacheTimeout: -1 });
  return {
    name,
    options: { provider, signer: address === undefined ? undefined : new JsonRpcSigner(wrapped, address) },
  };
}

const antenna = scope('antenna', 'Encrypted on-chain messaging');

for (const command of COMMANDS) {
  const flags = flagsOf(command);
  const task = antenna
    .task(command.name.replaceAll(' ', ':'), command.summary)
    .addOptionalVariadicPositionalParam('words', `${command.usage ?? 'None'}. For example: ${command.example}`, [])
    .addOptionalParam('account', "Which of the network's accounts to act as")
    .addOptionalParam('key', "A private key, in place of the network's accounts")
    .addOptionalParam('token', 'A bearer token for a private node')
    .addOptionalParam('deployment', "A deployment record with the contracts' addresses")
    .addFlag('json', 'Print the result as JSON');
  for (const flag of flags) {
    if (flag.kind === 'value') task.addOptionalParam(paramName(command, flag), flag.description);
    else task.addFlag(paramName(command, flag), flag.description);
  }

  task.setAction(async (given: GlobalFlags & { words: string[] } & Record<string, unknown>, hre) => {
    const valueOf = (flag: Flag): unknown => {
      const value = given[paramName(command, flag)];
      return flag.kind === 'off' ? !value : flag.kind === 'on' ? value || undefined : value;
    };
    try {
      const named = Object.fromEntries(flags.map((flag) => [flag.name, valueOf(flag)]));
      const args = parseArguments(command, bindPositionals(command, given.words, named));
      const session = createSession(given, () => hardhatTarget(hre, given), hre.config.paths.root);
      await printOutcome(command, command.run(args, session), given.json === true);
    } catch (error) {
      // Hardhat would add a stack trace, and exit with 1 for a usage error too.
      process.exitCode = printFailure(error, given.json === true);
    }
  });
}
