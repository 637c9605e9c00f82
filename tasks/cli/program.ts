import { Command as Program, CommanderError, Option } from 'commander';
import { AntennaError } from '../../sdk/core/errors';
import { closest, hideKeys, quote } from '../../sdk/core/text';
import { bindPositionals, descriptionOf, flagsOf, parseArguments, positionalsOf, usageError } from '../arguments';
import type { Command } from '../command';
import { COMMANDS, GROUP_SUMMARIES } from '../commands';
import { printFailure, printOutcome } from '../output';
import { createSession, GLOBAL_FLAGS, type GlobalFlags } from '../session';
import { pickTarget } from './target';

/** Unknown flags reach the action among the words, so that text like "-5 degrees" can be a message. */
function refuseUnknownFlags(command: Command, words: string[], argv: string[]): void {
  const literal = argv.includes('--') ? argv.slice(argv.indexOf('--') + 1) : [];
  const unknown = words.find((word) => /^--?[a-z][\w-]*(=|$)/i.test(word) && !literal.includes(word))?.split('=')[0];
  if (unknown === undefined) return;
  const known = [...flagsOf(command).map(({ spelling }) => spelling), ...GLOBAL_FLAGS.map(({ name }) => `--${name}`)];
  // `--port` is nearer to `--fork` by its letters, but it means `--rpc-port`.
  const guess =
    known.find((flag) => flag.endsWith(unknown.slice(1)) && unknown.startsWith('--')) ?? closest(unknown, known);
  throw usageError(command, `There is no flag ${quote(unknown)}.${guess ? ` Did you mean ${guess}?` : ''}`);
}

function declare(leaf: Program, command: Command, argv: string[]): void {
  const flags = flagsOf(command);
  const positionals = positionalsOf(command);
  leaf
    .summary(command.summary)
    .description(`${command.summary}.`)
    .usage(`${command.usage ?? ''} [options]`.trim());
  // The words are bound by our own rules, which allow an optional one in the middle. These lines only feed the help.
  for (const { name } of positionals) leaf.argument(`[${name}]`, descriptionOf(command, name));
  for (const { spelling, kind, description, isAlias } of flags) {
    leaf.addOption(new Option(kind === 'value' ? `${spelling} <value>` : spelling, description).hideHelp(isAlias));
  }
  leaf.addHelpText('after', `\nExample:\n  ${`antenna ${command.name} ${command.example}`.trim()}`);

  leaf.allowUnknownOption().allowExcessArguments();
  leaf.action(async () => {
    const given = leaf.optsWithGlobals<GlobalFlags & Record<string, unknown>>();
    refuseUnknownFlags(command, leaf.args, argv);
    const named = Object.fromEntries(flags.map(({ name }) => [name, given[name]]));
    const args = parseArguments(command, bindPositionals(command, leaf.args, named));
    const session = createSession(given, () => pickTarget(given), process.cwd());
    await printOutcome(command, command.run(args, session), given.json === true);
  });
}

function subcommand(parent: Program, word: string): Program {
  const existing = parent.commands.find((each) => each.name() === word);
  return existing ?? parent.command(word).description(GROUP_SUMMARIES[word] ?? '');
}

function buildProgram(argv: string[]): Program {
  const program = new Program('antenna')
    .description('Encrypted on-chain messaging for wallets, apps and AI agents.')
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .configureHelp({
      showGlobalOptions: true,
      subcommandTerm: (each) =>
        each.commands.length > 0 ? each.name() : `${each.name()} ${each.usage()}`.replace(' [options]', ''),
    })
    .addHelpText('after', '\nExample:\n  antenna send 1 1 "Hello"\n\n`antenna --version` prints the version.');
  for (const { name, value, description } of GLOBAL_FLAGS)
    program.option(`--${name}${value ? ` <${value}>` : ''}`, description);
  for (const command of COMMANDS) declare(command.name.split(' ').reduce(subcommand, program), command, argv);
  return program;
}

/** Runs one command line, and gives the exit code. */
export async function runCli(argv: string[]): Promise<number> {
  const json = argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined).includes('--json');
  try {
    await buildProgram(argv).parseAsync(argv, { from: 'user' });
    return 0;
  } catch (error) {
    if (!(error instanceof CommanderError)) return printFailure(error, json);
    if (error.code.startsWith('commander.help')) return error.exitCode === 0 ? 0 : 2;
    const said = hideKeys(error.message).replace(/^error: (.)/, (_, first: string) => first.toUpperCase());
    const reason = said.replace(/\n\((.*)\)/, '. $1').replace(/([^?.])$/, '$1.');
    return printFailure(new AntennaError('USAGE', reason, { hint: 'See `antenna --help`.' }), json);
  }
}
