import { z } from 'zod';
import { invalidInput } from '../../core/errors';
import { closest, quote } from '../../core/text';
import type { Hex } from '../bytes';
import { type ChainConfig, FORK_KEYS, type ForkKey } from '../execution/rules';

const DEFAULT_FORK: ForkKey = 'osakaTime';

const count = z.int().nonnegative();
const address = z
  .string()
  .regex(/^0x[0-9a-f]{40}$/i, 'expected an address')
  .transform((text) => text.toLowerCase() as Hex);
const forkStarts = Object.fromEntries(FORK_KEYS.map((key) => [key, count.nullish()]));

/** The `config` of a genesis. */
export const configSchema = z.looseObject({
  ...(forkStarts as Record<ForkKey, z.ZodOptional<z.ZodNullable<typeof count>>>),
  chainId: z.int('expected the chain id, as a number').positive(),
  zeroBaseFee: z.boolean().optional(),
  depositContractAddress: address.optional(),
  settlementPort: address.optional(),
  blobSchedule: z.record(z.string(), z.object({ target: count, max: count, baseFeeUpdateFraction: count })).optional(),
});

/** geth's forks that come with another, or that only changed mining. */
const IGNORED_FORKS = [
  'eip155Block',
  'daoForkBlock',
  'muirGlacierBlock',
  'arrowGlacierBlock',
  'grayGlacierBlock',
  'mergeNetsplitBlock',
  'mergeForkBlock',
];

export function toChainConfig(given: z.output<typeof configSchema>, label: string): ChainConfig {
  const known: string[] = [...FORK_KEYS, ...IGNORED_FORKS];
  const unknown = Object.keys(given).find(
    (key) => /(Block|Time)$/.test(key) && !known.includes(key) && given[key] !== null,
  );
  if (unknown) {
    const meant = closest(unknown, known);
    const hint = `${meant ? `Did you mean ${meant}? ` : ''}The last fork that it knows is ${FORK_KEYS.at(-1) ?? ''}.`;
    throw invalidInput(`${label} schedules ${quote(unknown)}, which this node cannot run.`, hint);
  }

  const { chainId, zeroBaseFee, depositContractAddress, settlementPort, blobSchedule } = given;
  return { chainId, zeroBaseFee, depositContractAddress, settlementPort, blobSchedule, ...forkSchedule(given, label) };
}

/** A fork includes those before it, so one that is left out starts with the next that is named. None means today's. */
function forkSchedule(given: z.output<typeof configSchema>, label: string): Partial<Record<ForkKey, number>> {
  const last = FORK_KEYS.findLast((key) => typeof given[key] === 'number') ?? DEFAULT_FORK;
  const inUse = FORK_KEYS.slice(0, FORK_KEYS.indexOf(last) + 1);
  const schedule: Partial<Record<ForkKey, number>> = {};
  for (const unit of ['Block', 'Time']) {
    const keys = inUse.filter((key) => key.endsWith(unit));
    let earliest = 0;
    keys.forEach((key, index) => {
      const named = keys.slice(index).find((later) => typeof given[later] === 'number');
      const start = named ? (given[named] as number) : earliest;
      if (start < earliest) {
        throw invalidInput(
          `${label} schedules ${keys[index - 1] ?? ''} after ${named ?? ''}.`,
          'Put the forks in order.',
        );
      }
      schedule[key] = earliest = start;
    });
  }
  return schedule;
}
