import { invalidInput } from '../../sdk/core/errors';
import { quote } from '../../sdk/core/text';
import { defineCommand } from '../command';
import { text, toggle } from './common';

/** `native=0.1,0x...=5`. An amount alone is in the native coin. */
function parseBudget(typed: string): Record<string, string> {
  const entries = typed.split(/,(?=[^,]*[=:])/).map((entry) => {
    const [, token = 'native', amount] = /^(?:([^=:]+)[=:])?([^=:]+)$/.exec(entry) ?? [];
    if (amount !== undefined) return [token, amount] as const;
    throw invalidInput(`${quote(entry)} is not a budget.`, 'Give TOKEN=AMOUNT, as in native=0.1.');
  });
  return Object.fromEntries(entries);
}

const mcp = defineCommand({
  name: 'mcp',
  summary: 'Serve the commands as tools for an AI agent, by MCP on standard input and output',
  example: '--budget native=0.1',
  effect: 'local',
  args: {
    budget: text('The most that it may pay in fees until it is restarted: TOKEN=AMOUNT, joined by commas').optional(),
    admin: toggle('Add the tools that manage apps, topics, members, keys, fees and schemas'),
  },
  // eslint-disable-next-line require-yield -- standard output belongs to the protocol, so there is no result to print
  async *run({ budget, admin }, session): AsyncGenerator<never> {
    const { serveMcp } = await import('../mcp/server.js');
    await serveMcp(session, { budget: budget === undefined ? {} : parseBudget(budget), admin });
  },
  print: () => '',
});

export const mcpCommands = [mcp];
