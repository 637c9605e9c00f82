// What every node must agree on: how a call to the port is read, what it costs and what it answers.
import { AbiCoder, id } from 'ethers';
import { type Hex, NO_BYTES, fromHex, toBigInt, toHex } from '../bytes';
import type { PortAnswer, PortCall } from '../execution/port';

export interface Read {
  target: Hex;
  data: Hex;
}

/** As `SettlementProbe` returns it: a byte for the outcome, and then the target's answer. */
export type Answer = Uint8Array;

const Outcome = { Reverted: 0, Returned: 1, TooLarge: 2 } as const;

const MAX_READS_PER_TRANSACTION = 128;
const MAX_READ_BYTES = 16_384;
const MAX_ANSWER_BYTES = 24_000;
const BASE_GAS = 10_000n;
/** The price of calldata, since both the question and the answer are stored with the block. */
const GAS_PER_BYTE = 16n;

const selectorOf = (signature: string): Hex => id(signature).slice(0, 10) as Hex;
const SELECTORS = ['readSettlement(address,bytes)', 'l2Read(address,bytes)'].map(selectorOf);

export const keyOf = ({ target, data }: Read): string => `${target}${data}`;

export function isAnswer(bytes: Uint8Array): boolean {
  const [outcome = Infinity] = bytes;
  return outcome <= Outcome.TooLarge && bytes.length <= (outcome === Outcome.TooLarge ? 1 : 1 + MAX_ANSWER_BYTES);
}

/** By hand, so that which calls are well formed can never change with a library. */
function decode(input: Uint8Array): { target: Uint8Array; data: Uint8Array } | undefined {
  const args = input.subarray(4);
  const wordAt = (at: number): number => (at + 32 <= args.length ? Number(toBigInt(args.subarray(at, at + 32))) : NaN);
  const start = wordAt(32) + 32;
  const end = start + wordAt(start - 32);
  const isWellFormed = SELECTORS.includes(toHex(input.subarray(0, 4))) && toBigInt(args.subarray(0, 12)) === 0n;
  return isWellFormed && end <= args.length
    ? { target: args.subarray(12, 32), data: args.subarray(start, end) }
    : undefined;
}

/** Serves one call to the port. `ask` gives the settlement chain's answer, or throws. */
export async function serve(
  { input, gasLimit, ordinal }: PortCall,
  ask: (read: Read) => Promise<Answer> | Answer,
): Promise<PortAnswer> {
  const gasFor = (answer: Uint8Array): bigint => BASE_GAS + GAS_PER_BYTE * BigInt(input.length + answer.length);
  const refuse = (error: string): PortAnswer => ({
    output: fromHex(selectorOf(`${error}()`)),
    gasUsed: gasFor(NO_BYTES),
    reverted: true,
  });

  const call = decode(input);
  if (gasFor(NO_BYTES) > gasLimit) return { output: NO_BYTES, gasUsed: gasFor(NO_BYTES) };
  if (!call) return refuse('MalformedRead');
  if (call.data.length > MAX_READ_BYTES) return refuse('ReadTooLarge');
  if (ordinal >= MAX_READS_PER_TRANSACTION) return refuse('TooManyReads');

  const answer = await ask({ target: toHex(call.target), data: toHex(call.data) });
  const [outcome, result] = [answer[0], answer.slice(1)];
  if (outcome === Outcome.TooLarge) return refuse('AnswerTooLarge');
  if (outcome === Outcome.Reverted) return { output: result, gasUsed: gasFor(result), reverted: true };
  return { output: fromHex(AbiCoder.defaultAbiCoder().encode(['bytes'], [result]) as Hex), gasUsed: gasFor(result) };
}
