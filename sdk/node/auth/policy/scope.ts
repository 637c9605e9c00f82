import type { z } from 'zod';
import { pacer } from '../../pacing';
import type { RpcCall } from '../../rpc/dispatcher';
import { type Parsed, parseParams } from '../../rpc/registry';
import type { AntennaNode } from '../../types';
import type { Viewer } from './allow-list';
import type { LogFields } from './contract-policy';

/** One call by a signed-in user. */
export interface UserCall extends RpcCall {
  viewer: Viewer;
  node: AntennaNode;
  /** Runs the method as it was called, or with these changes. */
  next: (changes?: Partial<RpcCall>) => Promise<unknown>;
}

/** Narrows a method to what is the user's: it refuses the call, or changes it, or its result. */
export type Scope = (call: UserCall) => Promise<unknown>;

/** The first parameters, read as the method itself will read them. */
export function leading<const Params extends readonly z.ZodType[]>(
  params: readonly unknown[],
  ...schemas: Params
): Parsed<Params> {
  return parseParams(schemas, params.slice(0, schemas.length)) as Parsed<Params>;
}

export async function visibleLogs(viewer: Viewer, logs: readonly LogFields[]): Promise<LogFields[]> {
  const [visible, pace] = [[] as LogFields[], pacer()];
  for (const log of logs) {
    if (await viewer.seesLog(log)) visible.push(log);
    await pace();
  }
  return visible;
}
