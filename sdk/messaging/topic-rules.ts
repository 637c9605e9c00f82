import { AntennaError } from '../core/errors';
import type { Context } from './context';
import { compileSchema, type Rule } from './schema-rules';

/** The rules of the schema that a topic is bound to now, if any. */
export async function rulesOf(ctx: Context, topicId: number): Promise<Rule | undefined> {
  if (ctx.addresses.schemaRegistry === undefined) return undefined;
  try {
    const [schemaId, , body] = await ctx.schemaRegistry.getTopicSchema(topicId);
    return schemaId === 0n ? undefined : compileSchema(body);
  } catch (error) {
    // A body too large for the endpoint to serve must not make the topic unreadable.
    if (error instanceof AntennaError && (error.retryable || error.code === 'RPC_UNREACHABLE')) throw error;
    return undefined;
  }
}
