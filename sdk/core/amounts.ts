import { formatUnits } from 'ethers';
import { invalidInput } from './errors';
import { quote } from './text';

/** A bigint counts base units. A string or a number counts whole tokens, as in `'0.15'`. */
export type Amount = bigint | string | number;

const MAX_AMOUNT = 2n ** 256n - 1n;
const HINT = 'Give it in whole tokens, with a dot for decimals and no separators, as in 1500.25.';

/** Converts exactly, or not at all. */
export function parseAmount(amount: Amount, decimals: number): bigint {
  if (!['bigint', 'string', 'number'].includes(typeof amount)) throw invalidInput('No amount was given.', HINT);
  const units = typeof amount === 'bigint' ? amount : parseWholeTokens(amount, decimals);
  if (units < 0n || units > MAX_AMOUNT) throw invalidInput(`The amount ${quote(amount)} is out of range.`, HINT);
  return units;
}

/** Checks the form of an amount whose token is not known yet. */
export function checkAmount(amount: Amount): void {
  if (typeof amount === 'string' || typeof amount === 'number') digitsOf(amount);
  else parseAmount(amount, 0);
}

function digitsOf(amount: string | number): { whole: string; fraction: string } {
  const typed = typeof amount === 'number' ? withoutExponent(amount) : amount.trim();
  const [, whole, fraction = ''] = /^(?=\.?\d)(\d{0,78})(?:\.(\d{0,255}))?$/.exec(typed) ?? [];
  if (whole === undefined) throw invalidInput(`${quote(amount)} is not an amount.`, HINT);
  return { whole, fraction: fraction.replace(/0+$/, '') };
}

function parseWholeTokens(amount: string | number, decimals: number): bigint {
  const { whole, fraction } = digitsOf(amount);
  if (fraction.length > decimals) {
    throw invalidInput(
      `${quote(amount)} has ${fraction.length} decimals, and this token has ${decimals}.`,
      `Round it to ${decimals} decimals.`,
    );
  }
  return BigInt(`0${whole}${fraction.padEnd(decimals, '0')}`);
}

/** JavaScript prints 0.0000001 as 1e-7. */
function withoutExponent(amount: number): string {
  const [, digit, rest = '', exponent] = /^(\d)(?:\.(\d+))?e-(\d+)$/.exec(String(amount)) ?? [];
  return digit === undefined ? String(amount) : `0.${'0'.repeat(Number(exponent) - 1)}${digit}${rest}`;
}

/** Base units as whole tokens, with no trailing zeros. */
export function formatAmount(units: bigint, decimals: number): string {
  return formatUnits(units, decimals).replace(/\.0$/, '');
}
