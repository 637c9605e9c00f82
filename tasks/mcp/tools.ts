import { z } from 'zod';
import type { Command } from '../command';
import { COMMANDS } from '../commands';
import { duration, text, whole } from '../commands/common';

/** What an agent needs to talk, ask and answer. */
const EVERYDAY = [
  ...['whoami', 'app list', 'topics', 'topic info', 'schema topic', 'fee message get', 'keys register'],
  ...['read', 'wait', 'send', 'ask'],
  ...['escrow inbox', 'escrow respond', 'escrow release', 'escrow wait', 'escrow refund', 'escrow stats'],
];

/** The rest of these groups needs `--admin`. Whatever touches files, keys or other chains is never a tool. */
const ADMIN_GROUPS = 'app topic member members permission access nickname keys fee escrow schema agent'.split(' ');

/** Clients give up on a call after a minute, and an agent that was told nothing would pay for its question again. */
const WAIT_SECONDS = 45;

const jsonValue = (description: string): z.ZodType<string> =>
  z
    .union([z.string(), z.record(z.string(), z.unknown()), z.array(z.unknown())])
    .transform((value) => (typeof value === 'string' ? value : JSON.stringify(value)))
    .describe(description);

/** Arguments that differ for a tool, which has no files and no standard input. Null leaves one out. */
const AS_TOOL_ARGUMENTS: Partial<Record<string, z.ZodType | null>> = {
  message: text('The text').optional(),
  data: jsonValue('Structured content, in place of text').optional(),
  body: jsonValue('The schema').optional(),
  limit: whole('limit', 'How many, up to 200', 1, 200).default(20),
  timeout: duration('How many seconds to wait; after that, go on with another call').default(WAIT_SECONDS),
  force: null,
  discardHistory: null,
  payload: null,
  settlementRpc: null,
};

export interface Tool {
  name: string;
  command: Command;
  inputSchema: z.ZodObject;
  isAdmin: boolean;
}

function toolArguments({ args, name: commandName }: Command): z.ZodRawShape {
  const entries = Object.entries(args).flatMap(([name, declared]) => {
    // The timeout of `escrow enable` is the deposits', not the call's.
    const replaced = commandName === 'escrow enable' ? undefined : AS_TOOL_ARGUMENTS[name];
    return replaced === null ? [] : [[name, replaced ?? declared] as const];
  });
  return Object.fromEntries(entries);
}

export function toolsFor({ admin }: { admin: boolean }): Tool[] {
  return COMMANDS.flatMap((command) => {
    const isAdmin = !EVERYDAY.includes(command.name);
    if (isAdmin && !(admin && ADMIN_GROUPS.includes(command.name.split(' ')[0] ?? ''))) return [];
    const inputSchema = z.strictObject(toolArguments(command));
    return [{ name: command.name.replace(/[ -]/g, '_'), command, inputSchema, isAdmin }];
  });
}
