import { z } from 'zod';

// Values arrive as text, from the file as well as from flags and the environment.
export const text = z.string().trim().min(1);
export const address = text.regex(/^0x[0-9a-f]{40}$/i);
export const flag = z.union([z.boolean(), z.stringbool()]);

export const whole = (min: number, max = Number.MAX_SAFE_INTEGER): z.ZodType<number> =>
  z.preprocess(
    (value) => (/^\s*(-?\d+|0x[0-9a-f]+)\s*$/i.test(String(value)) ? Number(value) : value),
    z.int().min(min).max(max),
  );

export const decimal = (min: number, max: number): z.ZodType<number> =>
  z.preprocess(
    (value) => (/^\s*\d+(\.\d+)?\s*$/.test(String(value)) ? Number(value) : value),
    z.number().min(min).max(max),
  );

export const list = (item: z.ZodType<string>): z.ZodType<string[]> =>
  z.preprocess(
    (value) => (typeof value === 'string' ? value.split(',').filter((part) => part.trim()) : value),
    z.array(item),
  );

/** The longest wait that a timer can hold. */
export const MAX_MS = 2 ** 31 - 1;

export const camelCase = (name: string): string => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** A map of settings as `createNode` takes it. */
export function camelKeys(settings: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(settings).map(([name, value]) => [camelCase(name), value]));
}
