import { toQuantity } from '../bytes';

/** A result that is JSON text already. */
export class RawJson {
  constructor(readonly text: string) {}
}

export function stringify(value: unknown): string {
  if (value instanceof RawJson) return value.text;
  try {
    return JSON.stringify(value ?? null);
  } catch {
    // Only custom methods return bigints, and a replacer would slow every other reply down.
    return JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? toQuantity(item) : item));
  }
}

/** Whether brackets nest deeper than `limit`. It runs before parsing, so that nothing later can overflow the stack. */
export function nestsDeeperThan(text: string, limit: number): boolean {
  const marks = /["[\]{}]/g;
  let depth = 0;
  while (marks.test(text)) {
    const mark = text[marks.lastIndex - 1];
    if (mark === '"') marks.lastIndex = endOfString(text, marks.lastIndex);
    else depth += mark === '[' || mark === '{' ? 1 : -1;
    if (depth > limit) return true;
  }
  return false;
}

function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return text.length;
}
