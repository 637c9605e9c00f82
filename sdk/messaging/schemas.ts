import { ZeroAddress } from 'ethers';
import { announcedId, logsOf, write, type WriteOptions, type Written } from '../chain/writes';
import { AntennaError } from '../core/errors';
import { type Id, toId, toInteger, toText } from '../core/inputs';
import { allPages } from '../core/lists';
import { getApplication } from './apps';
import { LIMITS } from './constants';
import type { Context } from './context';
import { checkSchemaBody } from './schema-rules';
import { topicFacts } from './topic-facts';

export interface SchemaInfo {
  id: number;
  name: string;
  description: string;
  creator: string;
  createdAt: number;
  versionCount: number;
  active: boolean;
  /** 0 for the default message schema, which belongs to no app. */
  applicationId: number;
}

/** All zero and empty for a topic with no schema. */
export interface TopicSchemaBinding {
  schemaId: number;
  /** The version in force now, also when the topic tracks the latest. */
  version: number;
  body: string;
}

/** JSON text, or a value to be written as JSON. */
export type SchemaBody = string | object;

function toBody(body: SchemaBody): string {
  return checkSchemaBody(
    toText(typeof body === 'string' ? body : JSON.stringify(body), 'schema', LIMITS.schemaBody, 1),
  );
}

export async function createAppSchema(
  ctx: Context,
  appId: Id,
  name: string,
  description: string,
  body: SchemaBody,
  options?: WriteOptions,
): Promise<Written<{ schemaId: number }>> {
  const { schemaRegistry } = ctx;
  const call = schemaRegistry.createAppSchema.populateTransaction(
    toId(appId, 'app'),
    toText(name, "schema's name", LIMITS.name, 1),
    toText(description, 'description', LIMITS.description),
    toBody(body),
  );
  return write(ctx, call, options, (receipt) => ({
    schemaId: Number(announcedId(receipt, schemaRegistry, schemaRegistry.filters.AppSchemaCreated)),
  }));
}

export async function publishSchemaVersion(
  ctx: Context,
  schemaId: Id,
  body: SchemaBody,
  options?: WriteOptions,
): Promise<Written<{ version: number }>> {
  const { schemaRegistry } = ctx;
  const call = schemaRegistry.publishSchemaVersion.populateTransaction(toId(schemaId, 'schema'), toBody(body));
  return write(ctx, call, options, ({ logs }) => ({
    version: Number(logsOf(logs, schemaRegistry, schemaRegistry.filters.SchemaVersionPublished)[0]?.data),
  }));
}

/** Final. Topics that are bound to it stay bound. */
export async function deactivateSchema(ctx: Context, schemaId: Id, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.schemaRegistry.deactivateSchema.populateTransaction(toId(schemaId, 'schema')), options);
}

/** @throws `SCHEMA_NOT_FOUND` for an unknown id. */
export async function getSchema(ctx: Context, schemaId: Id): Promise<SchemaInfo> {
  const [id, name, description, creator, createdAt, versionCount, active, applicationId] =
    await ctx.schemaRegistry.getSchemaWithApp(toId(schemaId, 'schema'));
  if (creator === ZeroAddress && versionCount === 0n) {
    throw new AntennaError('SCHEMA_NOT_FOUND', `There is no schema ${schemaId}.`, {
      hint: 'See `antenna schema list <app>`.',
    });
  }
  return {
    id: Number(id),
    name,
    description,
    creator,
    createdAt: Number(createdAt),
    versionCount: Number(versionCount),
    active,
    applicationId: Number(applicationId),
  };
}

export async function getApplicationSchemas(ctx: Context, appId: Id): Promise<SchemaInfo[]> {
  const { id } = await getApplication(ctx, appId);
  const ids = ctx.extended
    ? await allPages((offset, limit) => ctx.schemaRegistry.getApplicationSchemasPage(id, offset, limit))
    : await ctx.schemaRegistry.getApplicationSchemas(id);
  return Promise.all(Array.from(ids, (schemaId) => getSchema(ctx, schemaId)));
}

/** Versions count from 1. */
export async function getSchemaVersion(
  ctx: Context,
  schemaId: Id,
  version: Id,
): Promise<{ body: string; publishedAt: number }> {
  const wanted = [toId(schemaId, 'schema'), toInteger(version, 'version', 1)] as const;
  const [body, publishedAt] = await ctx.schemaRegistry.getSchemaVersion(...wanted);
  return { body, publishedAt: Number(publishedAt) };
}

export async function getSchemaBody(ctx: Context, schemaId: Id, version: Id): Promise<string> {
  return (await getSchemaVersion(ctx, schemaId, version)).body;
}

export async function getTopicSchema(ctx: Context, topicId: Id): Promise<TopicSchemaBinding> {
  const [schemaId, version, body] = await ctx.schemaRegistry.getTopicSchema((await topicFacts(ctx, topicId)).id);
  return { schemaId: Number(schemaId), version: Number(version), body };
}

/** @param version 0 tracks the latest. */
export async function setTopicSchema(
  ctx: Context,
  topicId: Id,
  schemaId: Id,
  version: Id = 0,
  options?: WriteOptions,
): Promise<Written> {
  const binding = [toId(topicId, 'topic'), toId(schemaId, 'schema'), toInteger(version, 'version', 0)] as const;
  return write(ctx, ctx.schemaRegistry.setTopicSchema.populateTransaction(...binding), options);
}

export async function clearTopicSchema(ctx: Context, topicId: Id, options?: WriteOptions): Promise<Written> {
  return write(ctx, ctx.schemaRegistry.clearTopicSchema.populateTransaction(toId(topicId, 'topic')), options);
}
