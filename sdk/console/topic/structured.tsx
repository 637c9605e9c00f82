import { Fragment, type JSX } from 'preact';
import { invalidInput } from '../../core/errors';
import type { Json } from '../../core/json';
import { quote, tryJson } from '../../core/text';
import { CHAT_FIELDS } from '../../messaging/constants';
import type { Rule } from '../../messaging/schema-rules';
import { Field, type Fields } from '../parts/controls';

/** A stranger's message may hold tens of thousands of values. */
const MAX_ENTRIES = 50;
const MAX_DEPTH = 2;

/** Content laid out by its schema: the schema's fields in the schema's order, and then any others. */
export function Structured({
  value,
  rule,
  depth = 0,
}: {
  value: Json;
  rule: Rule | undefined;
  depth?: number;
}): JSX.Element {
  if (typeof value !== 'object' || value === null) {
    const shown = typeof value === 'boolean' ? (value ? 'Yes' : 'No') : String(value ?? '–');
    return <bdi class={rule?.type === 'address' ? 'address' : 'text'}>{shown}</bdi>;
  }
  if (depth === MAX_DEPTH || Object.keys(value).length > MAX_ENTRIES)
    return <code class="text">{JSON.stringify(value)}</code>;
  if (Array.isArray(value)) {
    return (
      <ul class="values">
        {value.map((item, index) => (
          <li key={index}>
            <Structured value={item} rule={rule?.items} depth={depth + 1} />
          </li>
        ))}
      </ul>
    );
  }
  const names = [...new Set([...(rule?.fields?.keys() ?? []), ...Object.keys(value)])].filter((name) =>
    Object.hasOwn(value, name),
  );
  return (
    <dl class="fields">
      {names.map((name) => (
        <Fragment key={name}>
          <dt>
            <bdi>{name}</bdi>
          </dt>
          <dd>
            <Structured value={value[name] ?? null} rule={rule?.fields?.get(name)} depth={depth + 1} />
          </dd>
        </Fragment>
      ))}
    </dl>
  );
}

/** The fields of a schema that a chat message does not have. */
export function ownFields(schema: Rule | undefined): [string, Rule][] {
  return [...(schema?.fields ?? [])].filter(([name]) => !CHAT_FIELDS.includes(name)).slice(0, MAX_ENTRIES);
}

const isText = ({ type, oneOf }: Rule): boolean => !oneOf && (type === 'string' || type === 'address');
const isNumber = ({ type }: Rule): boolean => type === 'number' || type === 'integer';

/** Inputs for a schema's fields. They are named by their place, since a stranger chose their names. */
export function SchemaInputs({ schema }: { schema: Rule | undefined }): JSX.Element {
  const inputs = ownFields(schema).map(([name, rule], index) => {
    const common = { name: `field${index}`, required: schema?.required?.includes(name) };
    const choices = rule.oneOf ? [...rule.oneOf] : rule.type === 'boolean' ? [true, false] : undefined;
    return (
      <Field key={name} label={name}>
        {choices ? (
          <select {...common}>
            <option value="" />
            {choices.map((choice) => (
              <option value={JSON.stringify(choice)}>
                {typeof choice === 'string' ? choice : JSON.stringify(choice)}
              </option>
            ))}
          </select>
        ) : (
          <input {...common} placeholder={isText(rule) ? '' : isNumber(rule) ? rule.type : 'JSON'} />
        )}
      </Field>
    );
  });
  return <div class="schema-inputs">{inputs}</div>;
}

/** What was typed into `SchemaInputs`. */
export function schemaValues(schema: Rule | undefined, field: Fields): Record<string, unknown> {
  const entries = ownFields(schema).flatMap(([name, rule], index) => {
    const typed = field(`field${index}`);
    const value = isText(rule) ? typed : tryJson(typed);
    if (typed === '') return [];
    if (value !== undefined) return [[name, value] as const];
    throw invalidInput(
      `${quote(typed)} does not fit ${quote(name)}.`,
      isNumber(rule) ? 'Give a number, as in 21.5.' : 'Give JSON.',
    );
  });
  return Object.fromEntries(entries);
}
