import { z } from 'zod';
import { AntennaError } from '../core/errors';
import { isRecord, printable } from '../core/text';

export const PROOF_HEADER = { format: 'antenna-proof', version: 1 } as const;

const MAX_NODES = 65;
const MAX_SLOTS = 1024;

// Only one spelling of each value passes, so that no byte of a proof can change unnoticed.
const hex = (digits: string): z.ZodString => z.string().regex(new RegExp(`^0x[0-9a-f]${digits}$`), 'expected hex');
const word = hex('{64}');
const address = hex('{40}');
const count = z.int().nonnegative();
const amount = z.string().regex(/^(0|[1-9]\d{0,77})$/, 'expected a decimal number');
const trieNodes = z.array(hex('+').refine((text) => text.length % 2 === 0, 'expected whole bytes')).max(MAX_NODES);

const blockProof = z.strictObject({
  format: z.literal(PROOF_HEADER.format),
  version: z.literal(PROOF_HEADER.version),
  chainId: count,
  anchor: z.strictObject({ chainId: count, address }),
  block: z.strictObject({
    number: count,
    blockHash: word,
    stateRoot: word,
    transactionsRoot: word,
    receiptsRoot: word,
  }),
  historyProof: z.array(word).max(MAX_NODES),
});

const transactionProof = blockProof.extend({
  kind: z.literal('transaction'),
  txHash: word,
  index: count,
  transactionProof: trieNodes,
  receiptProof: trieNodes,
});

const accountProof = blockProof.extend({
  kind: z.literal('account'),
  address,
  balance: amount,
  nonce: amount,
  accountProof: trieNodes,
  storage: z.array(z.strictObject({ slot: word, value: word, proof: trieNodes })).max(MAX_SLOTS),
});

/** Shows that a block with these roots is in the anchored history. */
export type BlockProof = z.output<typeof blockProof>;
export type TransactionProof = z.output<typeof transactionProof>;
export type AccountProof = z.output<typeof accountProof>;
export type Proof = TransactionProof | AccountProof;

export function invalidProof(why: string): AntennaError {
  return new AntennaError('INVALID_PROOF', `The proof does not hold: ${why}.`, {
    hint: 'Do not rely on it. Check the anchor contract and its chain, or ask for the proof again.',
  });
}

export function parseProof(given: unknown): Proof {
  const parsed = z.discriminatedUnion('kind', [transactionProof, accountProof]).safeParse(given);
  if (parsed.success) return parsed.data;
  if (!isRecord(given) || given.format !== PROOF_HEADER.format) throw invalidProof('it is not an Antenna proof');
  if (typeof given.version === 'number' && given.version > PROOF_HEADER.version) {
    throw invalidProof(`it has format version ${given.version}, which needs a newer Antenna`);
  }
  throw invalidProof(`it is malformed at ${printable(parsed.error.issues[0]?.path.join('.') || 'its top level')}`);
}
