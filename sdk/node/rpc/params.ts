import { z } from 'zod';
import { isRecord } from '../../core/text';
import { type Hex, toWord } from '../bytes';
import type { AccountOverride, CallRequest } from '../simulation/job';

/** A hex string that `complain` finds nothing wrong with. */
function hex(complain: (digits: string) => string | false): z.ZodType<Hex, string> {
  return z.string('expected a hex string').transform((text, context): Hex => {
    const digits = text.slice(2);
    const problem = !/^0x/i.test(text)
      ? 'hex string without 0x prefix'
      : /[^0-9a-f]/i.test(digits)
        ? 'invalid hex string'
        : complain(digits);
    if (problem) context.addIssue(problem);
    return `0x${digits.toLowerCase()}`;
  });
}

const sized = (length: number): z.ZodType<Hex, string> =>
  hex((digits) => digits.length !== length && `hex string has length ${digits.length}, want ${length}`);

const number = (bits: number): z.ZodType<bigint, string> =>
  hex((digits) =>
    digits === '' ? 'hex string "0x"' : digits.length > bits / 4 && `hex number > ${bits} bits`,
  ).transform((text) => BigInt(text));

export const address = sized(40);
export const hash = sized(64);
export const bytes = hex((digits) => digits.length % 2 === 1 && 'hex string of odd length');
export const quantity = number(256);
export const uint64 = number(64);
/** A position or a height, in hex. */
export const index = uint64.transform(Number);

/** A count, in hex or as a JSON number. */
export const count = z.preprocess(
  (value) => (typeof value === 'string' && /^(0x[0-9a-f]+|\d+)$/i.test(value) ? Number(value) : value),
  z.int('expected a whole number').nonnegative(),
);

/** A storage key, as it was sent: short ones are allowed. */
export const storageKey = hex((digits) => digits.length > 64 && 'storage key too long (want at most 32 bytes)');
export const padKey = (key: Hex): Hex => toWord(key === '0x' ? 0n : BigInt(key));

/** Picks the schema by looking at the value, so that its complaint is reported rather than a union's. */
function either<Output>(choose: (value: unknown) => z.ZodType<Output>): z.ZodType<Output> {
  return z.unknown().transform((value, context) => {
    const parsed = choose(value).safeParse(value);
    if (parsed.success) return parsed.data;
    for (const { message, path } of parsed.error.issues) context.addIssue({ code: 'custom', message, path });
    return z.NEVER;
  });
}

const tag = z.enum(['latest', 'pending', 'safe', 'finalized', 'earliest']);
export type BlockTag = z.output<typeof tag> | number;
/** A tag, a height or a hash. */
export type BlockRef = BlockTag | { hash: Hex };

export const blockTag = either<BlockTag>((value) => (tag.safeParse(value).success ? tag : index));

const byHash = z.object({ blockHash: hash }).transform(({ blockHash }) => ({ hash: blockHash }));
const byNumber = z.object({ blockNumber: blockTag }).transform(({ blockNumber }) => blockNumber);
const bareHash = hash.transform((value) => ({ hash: value }));

export const blockRef = either<BlockRef>((value) => {
  if (isRecord(value)) return value.blockHash ? byHash : byNumber;
  return typeof value === 'string' && value.length === 66 ? bareHash : blockTag;
});

/** An object whose fields are all optional, and in which null means left out, as it does to Go. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<Partial<z.output<z.ZodObject<Shape>>>> {
  const withoutNulls = (value: unknown): unknown =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).filter(([, item]) => item !== null)) : value;
  return z.preprocess(withoutNulls, z.object(shape).partial()) as z.ZodType<Partial<z.output<z.ZodObject<Shape>>>>;
}

export const callRequest = fields({
  from: address,
  to: address,
  data: bytes,
  input: bytes,
  value: quantity,
  gas: uint64,
  nonce: uint64,
  chainId: quantity,
  gasPrice: quantity,
  maxFeePerGas: quantity,
  maxPriorityFeePerGas: quantity,
  accessList: z.array(z.object({ address, storageKeys: z.array(hash) })),
  authorizationList: z.array(
    z.object({ chainId: quantity, address, nonce: uint64, yParity: uint64, r: quantity, s: quantity }),
  ),
  blobVersionedHashes: z.array(hash).max(0, 'this chain carries no blobs'),
}).transform(({ input, blobVersionedHashes, ...call }, context): CallRequest & { chainId?: bigint } => {
  if (input && call.data && input !== call.data) {
    context.addIssue('both "data" and "input" are set and not equal. Please use "input" to pass transaction call data');
  }
  if (call.gasPrice !== undefined && (call.maxFeePerGas ?? call.maxPriorityFeePerGas) !== undefined) {
    context.addIssue('both gasPrice and (maxFeePerGas or maxPriorityFeePerGas) specified');
  }
  return { ...call, data: input ?? call.data };
});

const slots = z.record(hash, hash);
export const stateOverrides: z.ZodType<Record<Hex, AccountOverride>> = z.record(
  address,
  fields({ balance: quantity, nonce: uint64, code: bytes, state: slots, stateDiff: slots }),
);

export const blockOverrides = fields({
  number: uint64,
  time: uint64,
  gasLimit: uint64,
  feeRecipient: address,
  prevRandao: hash,
  baseFeePerGas: quantity,
});

const MAX_ALTERNATIVES = 1000;
const TOO_MANY = 'exceed max addresses or topics per search position';
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);
/** A null among the alternatives is a wildcard, which makes the others moot. */
const alternatives = (item: z.ZodType<Hex, string>): z.ZodType<Hex[]> =>
  z.preprocess(
    (value) => (listOf(value).includes(null) ? [] : listOf(value)),
    z.array(item).max(MAX_ALTERNATIVES, TOO_MANY),
  );

export const logFilter = fields({
  fromBlock: blockTag,
  toBlock: blockTag,
  blockHash: hash,
  address: alternatives(address),
  topics: z.array(alternatives(hash)).max(4, 'exceed max topics'),
}).transform(({ address: addresses = [], topics = [], ...range }, context) => {
  if (range.blockHash && (range.fromBlock ?? range.toBlock) !== undefined) {
    context.addIssue('cannot specify both BlockHash and FromBlock/ToBlock, choose one or the other');
  }
  return { ...range, addresses, topics };
});

export type LogFilter = z.output<typeof logFilter>;

/** The schemas of Ethereum's parameters, for custom methods. Any other zod schema works beside them. */
export const param = { address, hash, bytes, quantity, blockTag, callRequest, logFilter };
