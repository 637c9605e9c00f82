import { z } from 'zod';
import type { Antenna, Application, Topic } from '../../sdk';
import { AntennaError, invalidInput } from '../../sdk/core/errors';
import { toAddress, toInteger } from '../../sdk/core/inputs';
import { quote } from '../../sdk/core/text';
import { parseExactJson, showPath } from '../files';
import type { Session } from '../session';

export const text = (description: string): z.ZodString => z.string().describe(description);
export const toggle = (description: string): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(false).describe(description);

/** Text on a command line; a program may pass a number. */
export const word = (description: string): z.ZodType<string, string | number> =>
  z
    .union([z.string(), z.number()])
    .transform((value) => String(value).trim())
    .describe(description);

/** A whole number within limits. */
export const whole = (label: string, description: string, min = 0, max?: number): z.ZodType<number, string | number> =>
  z
    .union([z.string(), z.number()])
    .transform((value) => toInteger(value, label, min, max))
    .describe(description);

const SECONDS_IN: Partial<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };

function toSeconds(value: string | number): number {
  const [, count, unit = 's'] = /^\s*(\d{1,10}) ?([smhd])?\s*$/.exec(String(value).toLowerCase()) ?? [];
  if (count !== undefined) return Number(count) * (SECONDS_IN[unit] ?? 1);
  throw invalidInput(`${quote(value)} is not a length of time.`, 'Give whole seconds, or 90s, 15m, 24h or 7d.');
}

export const duration = (description: string): z.ZodType<number, string | number> =>
  z.union([z.string(), z.number()]).transform(toSeconds).describe(description);

export const wallet = (description = "A wallet's address"): z.ZodType<string, string> =>
  z
    .string()
    .transform((value) => toAddress(value))
    .describe(description);

export const app = word("The app's id or name");
export const topic = word("The topic's id or name");
/** For commands where the reference gives a topic alone. */
export const optionalApp = word("The app's id or name; needed if the topic is given by name").optional();

/** For examples: test account 1. */
export const BOB = '0x70997970C51812dc3A010C7d01b50e0d17dc79C8';

export const feeCap = {
  maxFee: word('The most to pay, in whole tokens').optional(),
  feeToken: text('Pay only in this token: an address, or native').optional(),
};

function asId(reference: string): number | undefined {
  return /^\d+$/.test(reference) ? toInteger(reference, 'id', 0) : undefined;
}

export async function findApp(client: Antenna, reference: string): Promise<Application> {
  const id = asId(reference) ?? ((await client.getApplicationIdByName(reference)) || undefined);
  if (id !== undefined) return client.getApplication(id);
  throw new AntennaError('APPLICATION_NOT_FOUND', `There is no app named ${quote(reference)}.`, {
    hint: 'See `antenna app list`.',
  });
}

async function findTopic(client: Antenna, owner: Application | undefined, reference: string): Promise<Topic> {
  const id = asId(reference);
  if (id !== undefined) return client.getTopic(id);
  if (!owner)
    throw invalidInput(`The topic ${quote(reference)} is given by name, with no app.`, 'Add --app, or give its id.');
  const namedId = await client.getTopicIdByName(owner.id, reference);
  if (namedId !== 0) return client.getTopic(namedId);
  throw new AntennaError('TOPIC_NOT_FOUND', `App ${owner.id} has no topic named ${quote(reference)}.`, {
    hint: `See \`antenna topics ${owner.id}\`.`,
  });
}

/** The client, and the app that the arguments name. */
export async function inApp(session: Session, args: { app: string }): Promise<{ client: Antenna; appId: number }> {
  const client = await session.client();
  return { client, appId: (await findApp(client, args.app)).id };
}

/** The client, and the topic that the arguments name. Topic ids are global, so it must be in the app that they name. */
export async function inTopic(
  session: Session,
  args: { app?: string; topic: string },
): Promise<{ client: Antenna; appId: number; topicId: number; found: Topic }> {
  const client = await session.client();
  const given = args.app === undefined ? undefined : await findApp(client, args.app);
  const found = await findTopic(client, given, args.topic);
  if (!given || given.id === found.applicationId)
    return { client, appId: found.applicationId, topicId: found.id, found };

  const actual = await client.getApplication(found.applicationId);
  throw new AntennaError(
    'TOPIC_NOT_IN_APP',
    `Topic ${found.id} is in app ${actual.id} (${quote(actual.name)}), not in app ${given.id}.`,
    {
      hint: `See \`antenna topics ${given.id}\`, or give app ${actual.id}.`,
    },
  );
}

/** A JSON argument as text: as typed, from `@file`, or from standard input for `-`. */
export async function jsonText(session: Session, argument: string, label: string): Promise<string> {
  const path = argument.startsWith('@') ? argument.slice(1) : undefined;
  const json =
    path !== undefined ? await session.readFile(path) : argument === '-' ? await session.readStdin() : argument;
  parseExactJson(json, path === undefined ? label : `The file ${showPath(path)}`);
  return json.trim();
}

/** A token id as a number, like other ids, unless it is too large for one. */
export function idForJson(id: bigint): number | bigint {
  return id <= Number.MAX_SAFE_INTEGER ? Number(id) : id;
}
