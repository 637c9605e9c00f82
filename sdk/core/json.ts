export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

/** `JSON.parse` takes any depth, but `JSON.stringify` and every recursive reader overflow the stack on it. */
export const MAX_JSON_DEPTH = 64;

export function nestsTooDeep(value: unknown, depthLeft = MAX_JSON_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depthLeft === 0 || Object.values(value).some((inner) => nestsTooDeep(inner, depthLeft - 1));
}
