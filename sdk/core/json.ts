import { invalidInput, messageOf } from './errors';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

/** `JSON.parse` takes any depth, but `JSON.stringify` and every recursive reader overflow the stack on it. */
export const MAX_JSON_DEPTH = 64;

export function nestsTooDeep(value: unknown, depthLeft = MAX_JSON_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depthLeft === 0 || Object.values(value).some((inner) => nestsTooDeep(inner, depthLeft - 1));
}

/** The usual ways in which JSON goes wrong, each with its cure. */
const JSON_SLIPS: [RegExp, string][] = [
  [/^\s*$/, 'It is empty.'],
  [/^\s*```/, 'Remove the ``` lines around it.'],
  [/^[ \t]*(\/\/|\/\*|#)/m, 'Remove its comments.'],
  [/,\s*[}\]]/, 'Remove the comma before a closing bracket.'],
  [/[:[,]\s*-?(NaN|Infinity)\b/, 'Write null for NaN and Infinity.'],
];

/** @param label Names the text in an error, which tells where the fault is and never repeats the text. */
export function parseJson(text: string, label: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? '' : ` at line ${text.slice(0, Number(position)).split('\n').length}`;
    const hint = JSON_SLIPS.find(([slip]) => slip.test(text))?.[1] ?? 'Check its quotes, commas and brackets.';
    throw invalidInput(`${label} is not valid JSON${line}.`, hint);
  }
}
