import { invalidInput } from '../core/errors';
import { type Json, nestsTooDeep } from '../core/json';
import { closest, isRecord, quote, tryJson, utf8 } from '../core/text';
import { LIMITS } from './constants';

/**
 * What one value must be. The language has no patterns and no references, so checking a message takes time in
 * proportion to the message, whatever a stranger wrote in the schema.
 */
export interface Rule {
  type: string;
  /** For `T[]`. */
  items?: Rule;
  oneOf?: Set<unknown>;
  fields?: Map<string, Rule>;
  required?: string[];
}

const TYPES = new Map<string, (value: Json) => boolean>([
  ['string', (value) => typeof value === 'string'],
  ['number', (value) => typeof value === 'number'],
  ['integer', Number.isInteger],
  ['boolean', (value) => typeof value === 'boolean'],
  ['address', (value) => typeof value === 'string' && /^0x[0-9a-fA-F]{40}$/.test(value)],
  ['object', isRecord],
  ['array', Array.isArray],
  ['any', () => true],
]);
const MAX_ARRAY_DEPTH = 8;
const MAX_PROBLEMS = 10;

/** Takes what is wrong with a schema body, and how to put it right. */
type Complain = (reason: string, hint: string) => void;

function compileField(path: string, spec: unknown, complain: Complain): Rule {
  const field = isRecord(spec) ? spec : { type: spec };
  const written = field.type ?? (field.fields === undefined ? 'any' : 'object');
  const [, type = '', brackets = ''] = /^(\w+)((?:\[\])*)$/.exec(typeof written === 'string' ? written : '') ?? [];
  if (!TYPES.has(type) || brackets.length > 2 * MAX_ARRAY_DEPTH) {
    const guess = closest(type, TYPES.keys());
    complain(
      `The schema gives ${quote(path)} the unknown type ${quote(JSON.stringify(written))}.`,
      guess ? `Did you mean ${guess}?` : `Use ${[...TYPES.keys()].join(', ')}, or one of those followed by [].`,
    );
    return { type: 'any' };
  }
  if (field.required !== undefined && typeof field.required !== 'boolean') {
    complain(`The schema's "required" for ${quote(path)} is not true or false.`, 'Write it without quotes.');
  }
  let rule: Rule = { type, ...(field.fields !== undefined && compileFields(`${path}.`, field.fields, complain)) };
  if (Array.isArray(field.enum)) rule.oneOf = new Set(field.enum);
  for (let depth = 0; depth < brackets.length; depth += 2) rule = { type: 'array', items: rule };
  return rule;
}

function compileFields(prefix: string, specs: unknown, complain: Complain): Pick<Rule, 'fields' | 'required'> {
  if (!isRecord(specs)) {
    complain(`The schema's ${quote(`${prefix}fields`)} is not an object.`, 'Give it one entry for each field.');
    return {};
  }
  const entries = Object.entries(specs);
  return {
    fields: new Map(entries.map(([name, spec]) => [name, compileField(prefix + name, spec, complain)])),
    required: entries.filter(([, spec]) => isRecord(spec) && spec.required === true).map(([name]) => name),
  };
}

const EXAMPLE = 'Write it like {"fields":{"text":{"type":"string","required":true}}}.';

function compile(body: string, complain: Complain): Rule | undefined {
  const size = utf8(body).length;
  const schema = size <= LIMITS.schemaBody ? tryJson(body) : undefined;
  if (size > LIMITS.schemaBody)
    complain(`The schema is ${size} bytes; the limit is ${LIMITS.schemaBody}.`, 'Shorten it.');
  else if (!isRecord(schema)) complain('The schema is not a JSON object.', EXAMPLE);
  else if (nestsTooDeep(schema)) complain('The schema nests too deep.', 'Flatten it.');
  else if (schema.fields !== undefined) return { type: 'object', ...compileFields('', schema.fields, complain) };
  else if (schema.properties !== undefined) complain('The schema has "properties" and no "fields".', EXAMPLE);
  return undefined;
}

/** The rules in a body that anyone may have written. What makes no sense in it is no rule. */
export function compileSchema(body: string): Rule | undefined {
  return compile(body, () => undefined);
}

/** Refuses a body that readers could not fully apply. */
export function checkSchemaBody(body: string): string {
  compile(body, (reason, hint) => {
    throw invalidInput(reason, hint);
  });
  return body;
}

function check(value: Json, rule: Rule, path: string, problems: string[]): void {
  if (problems.length >= MAX_PROBLEMS) return;
  const subject = (): string => (path === '' ? 'the message' : quote(path));
  const inside = (name: string): string => (path === '' ? name : `${path}.${name}`);
  if (!TYPES.get(rule.type)?.(value)) {
    problems.push(`${subject()} must be of type ${rule.type}`);
  } else if (rule.oneOf && !rule.oneOf.has(value)) {
    problems.push(
      `${subject()} must be one of ${quote([...rule.oneOf].map((each) => JSON.stringify(each)).join(', '))}`,
    );
  } else if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) if (rule.items) check(item, rule.items, `${path}[${index}]`, problems);
  } else if (isRecord(value)) {
    const absent = rule.required?.filter((name) => !Object.hasOwn(value, name) || value[name] === null) ?? [];
    problems.push(...absent.slice(0, MAX_PROBLEMS).map((name) => `${quote(inside(name))} is required`));
    for (const [name, inner] of Object.entries(value)) {
      const innerRule = rule.fields?.get(name);
      if (innerRule && inner !== null) check(inner, innerRule, inside(name), problems);
    }
  }
}

/** The first ten ways in which `content` breaks the rules, each naming its field. Unlisted fields are allowed. */
export function schemaProblems(content: Json, rule: Rule): string[] {
  const problems: string[] = [];
  check(content, rule, '', problems);
  return problems.slice(0, MAX_PROBLEMS);
}

/** Checks content against a schema body, with no network. */
export function validateContent(content: Json, schemaBody: string): string[] {
  const rule = compileSchema(schemaBody);
  return rule ? schemaProblems(content, rule) : [];
}
