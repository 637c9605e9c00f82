import { descriptionOf, flagsOf, positionalsOf } from '../../tasks/arguments';
import type { Command } from '../../tasks/command';
import { COMMANDS } from '../../tasks/commands';
import { GLOBAL_FLAGS } from '../../tasks/session';

const escaped = (text: string): string => text.replace(/[<*_]/g, '\\$&');

function entry(command: Command): string {
  const positionals = positionalsOf(command).map(
    ({ name }) => `- \`${name}\`: ${escaped(descriptionOf(command, name))}`,
  );
  const flags = flagsOf(command)
    .filter(({ isAlias }) => !isAlias)
    .map(
      ({ spelling, kind, description }) =>
        `- \`${spelling}${kind === 'value' ? ' VALUE' : ''}\`: ${escaped(description)}`,
    );
  return [
    `## \`${[command.name, command.usage].filter(Boolean).join(' ')}\``,
    `${escaped(command.summary)}. Example: \`${`antenna ${command.name} ${command.example}`.trim()}\``,
    [...positionals, ...flags].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The text of docs/commands.md. */
export function commandReference(): string {
  const globals = GLOBAL_FLAGS.map(
    ({ name, value, description }) => `- \`--${name}${value ? ' VALUE' : ''}\`: ${escaped(description)}`,
  );
  const sections = [
    '# Commands',
    '`npm run docs` writes this page from the declarations in `tasks/commands/`. [The CLI](cli.md) has the rules that all commands share. Each takes these flags:',
    globals.join('\n'),
    ...COMMANDS.map(entry),
  ];
  return `${sections.join('\n\n')}\n`;
}
