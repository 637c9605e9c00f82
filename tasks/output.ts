import { AntennaError, hasCode, messageOf } from '../sdk/core/errors';
import { hideKeys, isRecord, printable } from '../sdk/core/text';
import type { Command } from './command';

/** Keeps line breaks, and indents what follows them, so that nobody's text can pass for a line of ours. */
export function forTerminal(text: string): string {
  return text.replaceAll('\t', '    ').split(/\r?\n/).map(printable).join('\n    ');
}

function harmless(value: unknown): unknown {
  if (typeof value === 'string') return forTerminal(value);
  if (Array.isArray(value)) return value.map(harmless);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [printable(name), harmless(inner)]));
}

/** Amounts become decimal strings. The escapes that `printable` adds are JSON's own, so the values do not change. */
export function toJson(value: unknown, indent?: number): string {
  const json = JSON.stringify(
    value,
    (_, inner: unknown) => (typeof inner === 'bigint' ? String(inner) : inner),
    indent,
  );
  return json.split('\n').map(printable).join('\n');
}

export function isStream(outcome: unknown): outcome is AsyncIterable<unknown> {
  return typeof outcome === 'object' && outcome !== null && Symbol.asyncIterator in outcome;
}

/** Writes a command's result to stdout. A stream's results take one line of JSON each. */
export async function printOutcome(
  command: Command,
  outcome: ReturnType<Command['run']>,
  json: boolean,
): Promise<void> {
  for await (const result of isStream(outcome) ? outcome : [await outcome]) {
    const text = json ? toJson(result, isStream(outcome) ? undefined : 2) : command.print(harmless(result));
    await new Promise((resolve) => process.stdout.write(`${text}\n`, resolve));
  }
}

export function printProgress(text: string): void {
  process.stderr.write(`${forTerminal(text)}\n`);
}

/** One line, with no stack. Errors that are not ours may repeat their arguments, so keys are blanked in them. */
export function describeFailure(error: unknown): { error: string; code: string } {
  if (error instanceof AntennaError) return { error: printable(error.message), code: error.code };
  const message = isRecord(error) && typeof error.shortMessage === 'string' ? error.shortMessage : messageOf(error);
  return { error: printable(hideKeys(message)), code: 'UNEXPECTED' };
}

/** Writes the failure to stderr, and gives the exit code. */
export function printFailure(error: unknown, json: boolean): number {
  const failure = describeFailure(error);
  process.stderr.write(`${json ? toJson(failure) : `Error: ${failure.error}`}\n`);
  return hasCode(error, 'USAGE', 'INVALID_INPUT') ? 2 : 1;
}
