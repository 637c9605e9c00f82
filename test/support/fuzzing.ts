import fc from 'fast-check';
import { AntennaError } from '../../sdk/core/errors';

const TRAPS = [
  '',
  '0x',
  '0x0',
  '0xf',
  `0x${'f'.repeat(16)}`,
  `0x${'f'.repeat(64)}`,
  `0x${'f'.repeat(66)}`,
  '__proto__',
  'constructor',
  '\ud800',
  -1,
  0,
  0.5,
  2 ** 53,
  1e308,
];

/** Any JSON, with the values that parsers most often trip on. */
export const ODD_VALUE = fc.oneof(
  fc.constantFrom(null, true, [], {}, [[]], [null], { toString: 1 }, ...TRAPS),
  fc.jsonValue({ maxDepth: 2 }),
);

const pathsIn = (value): string[][] =>
  [[]].concat(
    Object.keys(typeof value === 'object' ? (value ?? {}) : {}).flatMap((key) =>
      pathsIn(value[key]).map((path) => [key, ...path]),
    ),
  );

function replaced(value, [key, ...rest]: string[], replacement) {
  if (key === undefined) return replacement;
  const copy = Array.isArray(value) ? [...value] : { ...value };
  copy[key] = replaced(value[key], rest, replacement);
  return copy;
}

/** A good value with one part replaced, which gets further into a parser than noise does. */
export function damaged(good) {
  return fc
    .tuple(fc.constantFrom(...pathsIn(good)), fc.oneof(ODD_VALUE, fc.constant(undefined)))
    .map(([path, part]) => replaced(good, path, part) ?? null);
}

/** The text of a damaged value, or a good value's text with a stretch replaced. */
export function damagedText(good, write = JSON.stringify) {
  const text = write(good);
  const spliced = fc.tuple(fc.nat(text.length), fc.nat(8), fc.string({ unit: 'binary', maxLength: 3 }));
  return fc.oneof(
    damaged(good).map((value) => write(value)),
    spliced.map(([at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length)),
  );
}

/** Fails on any error but an AntennaError. Mocha's timeout catches a hang. FUZZ_SEED tries other inputs. */
export function fuzz(inputs, parse, numRuns = 1000) {
  const holds = async (input) => {
    try {
      await parse(input);
    } catch (error) {
      if (!(error instanceof AntennaError)) throw error;
    }
  };
  return fc.assert(fc.asyncProperty(inputs, holds), { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns });
}
