import type { Antenna, SchemaInfo } from '../../sdk';
import { AntennaError, invalidInput } from '../../sdk/core/errors';
import { quote } from '../../sdk/core/text';
import { defineCommand } from '../command';
import { details, done, localTime, table } from '../layout';
import type { Session } from '../session';
import { app, inApp, inTopic, jsonText, text, topic, whole, word } from './common';

const schema = word("The schema's id or name; 1 is the default message schema");
const BODY = 'The schema: JSON, @file or -';

async function findSchema(client: Antenna, appId: number, reference: string): Promise<SchemaInfo> {
  const found = /^\d+$/.test(reference)
    ? await client.getSchema(Number(reference))
    : (await client.getApplicationSchemas(appId)).find(({ name }) => name === reference);
  if (found && [0, appId].includes(found.applicationId)) return found;
  const reason = found
    ? `Schema ${found.id} belongs to app ${found.applicationId}, not to app ${appId}.`
    : `App ${appId} has no schema named ${quote(reference)}.`;
  throw new AntennaError(found ? 'SCHEMA_OF_OTHER_APP' : 'SCHEMA_NOT_FOUND', reason, {
    hint: `See \`antenna schema list ${appId}\`.`,
  });
}

async function inSchema(
  session: Session,
  args: { app: string; schema: string },
): Promise<{ client: Antenna; found: SchemaInfo }> {
  const { client, appId } = await inApp(session, args);
  return { client, found: await findSchema(client, appId, args.schema) };
}

/** A body from a file is stored without its layout, which costs gas and differs from editor to editor. */
async function bodyFrom(session: Session, argument: string | undefined): Promise<string> {
  if (argument === undefined) throw invalidInput('The schema has no body.', 'Give --body with its JSON, or @file.');
  const json = await jsonText(session, argument, "The schema's body");
  return json === argument.trim() ? json : json.replace(/("(?:[^"\\]|\\.)*")|\s+/g, '$1');
}

const create = defineCommand({
  name: 'schema create',
  usage: '<app> <name> [description] [body]',
  summary: 'Create a schema in an application',
  example: `1 reading --body '{"fields":{"celsius":{"type":"number","required":true}}}'`,
  effect: 'write',
  args: {
    app,
    name: text('Unique in the app'),
    description: text('What it is for').optional(),
    body: text(BODY).optional(),
  },
  async run(args, session) {
    const isBody = args.body === undefined && /^\s*([{@]|-$)/.test(args.description ?? '');
    const [description = '', body] = isBody ? ['', args.description] : [args.description, args.body];
    const json = await bodyFrom(session, body);
    const { client, appId } = await inApp(session, args);
    return { ...(await client.createAppSchema(appId, args.name, description, json)), appId };
  },
  print: (result) => done(`Created schema ${result.schemaId} in app ${result.appId}.`, result),
});

const publish = defineCommand({
  name: 'schema publish',
  usage: '<app> <schema> [body]',
  summary: 'Publish a new version of a schema that you created',
  example: '1 2 --body @reading.json',
  effect: 'write',
  args: { app, schema, body: text(BODY).optional() },
  async run(args, session) {
    const json = await bodyFrom(session, args.body);
    const { client, found } = await inSchema(session, args);
    return { ...(await client.publishSchemaVersion(found.id, json)), schemaId: found.id };
  },
  print: (result) => done(`Published version ${result.version} of schema ${result.schemaId}.`, result),
});

const deactivate = defineCommand({
  name: 'schema deactivate',
  usage: '<app> <schema>',
  summary: 'Stop new versions and new bindings of a schema, for good',
  example: '1 2',
  effect: 'write',
  args: { app, schema },
  async run(args, session) {
    const { client, found } = await inSchema(session, args);
    return { ...(await client.deactivateSchema(found.id)), schemaId: found.id };
  },
  print: (result) => done(`Deactivated schema ${result.schemaId}.`, result),
});

const info = defineCommand({
  name: 'schema info',
  usage: '<app> <schema>',
  summary: 'Show a schema',
  example: '1 1',
  effect: 'read',
  args: { app, schema },
  run: async (args, session) => (await inSchema(session, args)).found,
  print: (found) =>
    details({
      Schema: found.id,
      Name: found.name,
      Description: found.description,
      App: found.applicationId || 'every app',
      Creator: found.creator,
      Created: localTime(found.createdAt),
      Versions: found.versionCount,
      Active: found.active,
    }),
});

const list = defineCommand({
  name: 'schema list',
  usage: '<app>',
  summary: "List an application's schemas",
  example: '1',
  effect: 'read',
  args: { app },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return client.getApplicationSchemas(appId);
  },
  print: (schemas) =>
    table(
      ['Id', 'Name', 'Versions', 'Active', 'Description'],
      schemas.map(({ id, name, versionCount, active, description }) => [id, name, versionCount, active, description]),
      'No schemas of its own. Any topic may bind schema 1, the default message schema.',
    ),
});

function printBody({ schemaId, version, body }: { schemaId: number; version: number; body: string }): string {
  return schemaId === 0 ? 'No schema is bound.' : `Schema ${schemaId}, version ${version}:\n${body}`;
}

const showVersion = defineCommand({
  name: 'schema version',
  usage: '<app> <schema> <version>',
  summary: 'Show one version of a schema',
  example: '1 1 1',
  effect: 'read',
  args: { app, schema, version: whole('version', 'Versions count from 1', 1) },
  async run({ version, ...args }, session) {
    const { client, found } = await inSchema(session, args);
    return { schemaId: found.id, version, ...(await client.getSchemaVersion(found.id, version)) };
  },
  print: printBody,
});

const bind = defineCommand({
  name: 'schema bind',
  usage: '<app> <topic> <schema> [version]',
  summary: "Hold a topic's messages to a schema",
  example: '1 1 1',
  effect: 'write',
  args: { app, topic, schema, version: whole('version', 'A fixed version, or 0 to track the latest').default(0) },
  async run({ version, ...args }, session) {
    const { client, appId, topicId } = await inTopic(session, args);
    const { id: schemaId } = await findSchema(client, appId, args.schema);
    return { ...(await client.setTopicSchema(topicId, schemaId, version)), topicId, schemaId, version };
  },
  print: (result) =>
    done(`Bound topic ${result.topicId} to schema ${result.schemaId}, version ${result.version || 'latest'}.`, result),
});

const unbind = defineCommand({
  name: 'schema unbind',
  usage: '<app> <topic>',
  summary: "Remove a topic's schema",
  example: '1 1',
  effect: 'write',
  args: { app, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    return { ...(await client.clearTopicSchema(topicId)), topicId };
  },
  print: (result) => done(`Topic ${result.topicId} has no schema now.`, result),
});

const ofTopic = defineCommand({
  name: 'schema topic',
  usage: '<app> <topic>',
  summary: 'Show the schema that a topic is bound to',
  example: '1 1',
  effect: 'read',
  args: { app, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    return client.getTopicSchema(topicId);
  },
  print: printBody,
});

export const schemaCommands = [create, publish, deactivate, info, list, showVersion, bind, unbind, ofTopic];
