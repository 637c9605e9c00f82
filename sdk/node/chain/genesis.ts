import { z } from 'zod';
import { invalidInput } from '../../core/errors';
import { parseJson } from '../../core/json';
import { closest, isRecord, printable, quote } from '../../core/text';
import { type Hex, toWord } from '../bytes';
import type { ChainConfig } from '../execution/rules';
import { readText } from '../read-text';
import { configSchema, toChainConfig } from './chain-config';

export const DEFAULT_CHAIN_ID = 1337;
const DEFAULT_GAS_LIMIT = 60_000_000n;
const MAX_FILE_MIB = 256;

const digits = (pattern: RegExp, expected: string): z.ZodType<Hex, string> =>
  z
    .string(expected)
    .refine((text) => pattern.test(text.replace(/^0x/i, '')), expected)
    .transform((text): Hex => `0x${text.replace(/^0x/i, '').toLowerCase()}`);

const address = digits(/^[0-9a-f]{40}$/i, 'expected an address');
const bytes = digits(/^([0-9a-f]{2})*$/i, 'expected hex bytes');
const word = digits(/^[0-9a-f]{1,64}$/i, 'expected up to 32 bytes of hex').transform((hex) => toWord(BigInt(hex)));

const WHOLE = 'expected a whole number; put a large one in quotes';
const amount = (bits: bigint): z.ZodType<bigint, string | number | bigint> =>
  z
    .union([z.string().regex(/^(0x[0-9a-f]+|\d+)$/i, WHOLE), z.int(WHOLE), z.bigint()], WHOLE)
    .transform((value) => BigInt(value))
    .refine((value) => value >= 0n && value < 1n << bits, `expected a number from 0 to 2^${bits} - 1`);

/** geth writes null for what is not set. */
const optional = <Out, In>(schema: z.ZodType<Out, In>): z.ZodType<Out | undefined, In | null | undefined> =>
  schema.nullish().transform((value) => value ?? undefined);

const accountSchema = z.object({
  balance: amount(256n).default(0n),
  nonce: amount(64n).default(0n),
  code: bytes.default('0x'),
  storage: z.record(word, word).default({}),
});

const genesisSchema = z.object({
  config: configSchema,
  alloc: z.record(address, accountSchema).default({}),
  gasLimit: amount(63n)
    .refine((limit) => limit >= 21_000n, 'expected room for one transaction: 21000 or more')
    .default(DEFAULT_GAS_LIMIT),
  timestamp: amount(53n).default(0n),
  difficulty: amount(256n).default(0n),
  nonce: amount(64n).default(0n),
  extraData: bytes.default('0x'),
  mixHash: word.optional(),
  coinbase: address.optional(),
  baseFeePerGas: optional(amount(256n)).optional(),
  excessBlobGas: optional(amount(64n)).optional(),
  blobGasUsed: optional(amount(64n)).optional(),
});

/** A genesis as geth writes it. */
export type GenesisInput = z.input<typeof genesisSchema>;
export type Genesis = Omit<z.output<typeof genesisSchema>, 'config'> & { config: ChainConfig };

/** Keys that geth writes, and that mean nothing for a first block. */
const IGNORED_KEYS = ['number', 'gasUsed', 'parentHash'];

/** geth ignores a key that it does not know. A misspelt `balance` would then be in the chain for good. */
function checkSpelling(given: unknown, known: string[], label: string): void {
  for (const key of isRecord(given) ? Object.keys(given) : []) {
    const meant = known.includes(key) || IGNORED_KEYS.includes(key) ? undefined : closest(key, known);
    if (meant) throw invalidInput(`${label} has the unknown key ${quote(key)}.`, `Did you mean ${meant}?`);
  }
}

function checkAccounts(alloc: unknown, label: string): void {
  const seen = new Set<Hex>();
  for (const [name, account] of Object.entries(isRecord(alloc) ? alloc : {})) {
    const owner = address.parse(name);
    if (seen.has(owner)) throw invalidInput(`${label} lists ${owner} twice.`, 'Keep one of the two.');
    seen.add(owner);
    checkSpelling(account, Object.keys(accountSchema.shape), label);
  }
}

export function parseGenesis(input: unknown, label = 'The genesis'): Genesis {
  checkSpelling(input, Object.keys(genesisSchema.shape), label);
  const parsed = genesisSchema.safeParse(input);
  if (parsed.success) {
    checkAccounts((input as GenesisInput).alloc, label);
    return { ...parsed.data, config: toChainConfig(parsed.data.config, label) };
  }
  const [issue] = parsed.error.issues;
  const problem = issue?.code === 'invalid_key' ? issue.issues[0]?.message : issue?.message;
  const where = printable(issue?.path.join('.') ?? '').slice(0, 200) || 'its top level';
  throw invalidInput(`${label} is invalid at ${where}: ${problem ?? ''}.`, "Write it in geth's genesis format.");
}

/** As JSON, with every default written out. */
export function toGenesisInput(genesis: Genesis): GenesisInput {
  const text = JSON.stringify(genesis, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  return JSON.parse(text) as GenesisInput;
}

export async function readGenesis(file: string): Promise<Genesis> {
  const label = `The genesis file ${file}`;
  const text = await readText(file, label, MAX_FILE_MIB);
  // geth takes bare numbers of any size as balances. JSON.parse would round them, so they are quoted first.
  const json = parseJson(text.replace(/("balance"\s*:\s*)(\d+)(?=\s*[,}])/g, '$1"$2"'), label);
  return parseGenesis(json, label);
}
