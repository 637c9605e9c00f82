import { z } from 'zod';
import { AntennaError } from '../sdk/core/errors';
import { quote } from '../sdk/core/text';
import type { Command } from './command';

export interface Positional {
  name: string;
  isRequired: boolean;
  isVariadic: boolean;
}

export interface Flag {
  /** The argument's name: `replyTo`. */
  name: string;
  /** As typed: `--reply-to`. */
  spelling: string;
  /** `off` is a switch that turns a default off. */
  kind: 'value' | 'on' | 'off';
  description: string;
  /** True for an optional positional, whose help shows it in that place. */
  isAlias: boolean;
}

export function kebab(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

export function positionalsOf({ usage = '' }: Command): Positional[] {
  return [...usage.matchAll(/([<[])(\w+)(\.\.\.)?[>\]]/g)].map(([, bracket, name = '', dots]) => ({
    name,
    isRequired: bracket === '<',
    isVariadic: dots !== undefined,
  }));
}

function unwrapped(type: z.core.$ZodType): z.core.$ZodType {
  return type instanceof z.ZodOptional || type instanceof z.ZodDefault ? unwrapped(type.unwrap()) : type;
}

export function descriptionOf(command: Command, name: string): string {
  const type = command.args[name] as z.ZodType;
  const description = type.description ?? (unwrapped(type) as z.ZodType).description ?? '';
  const fallback = type.safeParse(undefined).data;
  const isShown = typeof fallback === 'number' || (typeof fallback === 'string' && fallback !== '');
  return isShown ? `${description} (default: ${fallback})` : description;
}

export function flagsOf(command: Command): Flag[] {
  const positionals = positionalsOf(command);
  return Object.entries(command.args).flatMap(([name, type]) => {
    const positional = positionals.find((each) => each.name === name);
    if (positional?.isRequired || positional?.isVariadic) return [];
    const isSwitch = unwrapped(type) instanceof z.ZodBoolean;
    const kind = !isSwitch ? 'value' : z.safeParse(type, undefined).data === true ? 'off' : 'on';
    const spelling = `--${kind === 'off' ? 'no-' : ''}${kebab(name)}`;
    return [{ name, spelling, kind, description: descriptionOf(command, name), isAlias: positional !== undefined }];
  });
}

export function usageError(command: Command, reason: string): AntennaError {
  const usage = ['antenna', command.name, command.usage].filter(Boolean).join(' ');
  return new AntennaError('USAGE', reason, { hint: `Usage: ${usage} (see --help).` });
}

/** Names the words of a command line. An optional positional that came as a flag takes no word. */
export function bindPositionals(
  command: Command,
  words: string[],
  flags: Record<string, unknown>,
): Record<string, unknown> {
  const positionals = positionalsOf(command).filter(({ name }) => flags[name] === undefined);
  const required = positionals.filter(({ isRequired }) => isRequired);
  const missing = required[words.length];
  if (missing) throw usageError(command, `The argument <${missing.name}> is missing.`);

  const bound = { ...flags };
  const left = [...words];
  let spare = words.length - required.length;
  for (const { name, isRequired, isVariadic } of positionals) {
    if (isVariadic) bound[name] = left.splice(0);
    else if (isRequired || spare-- > 0) bound[name] = left.shift();
  }
  if (left.length === 0) return bound;
  throw usageError(command, `The argument ${quote(left[0])} is one too many; put text with spaces in quotes.`);
}

/** Checks named arguments against the command's declaration. */
export function parseArguments(command: Command, named: Record<string, unknown>): Record<string, unknown> {
  const parsed = z.object(command.args).safeParse(named);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const name = String(issue?.path[0]);
  const isPositional = positionalsOf(command).some((each) => each.name === name);
  const label = isPositional ? `<${name}>` : `--${kebab(name)}`;
  if (named[name] === undefined) throw usageError(command, `${label} is missing.`);
  throw usageError(command, `${quote(named[name])} does not fit ${label}: ${issue?.message ?? ''}.`);
}
