import type { Logger } from 'pino';
import { AntennaError } from '../../core/errors';
import { isRecord, tryJson } from '../../core/text';
import { RpcCode, RpcError, invalidParams, methodNotFound } from '../errors';
import type { Limits } from '../limits';
import { pacer } from '../pacing';
import { nestsDeeperThan, stringify } from './json';
import { type RpcContext, RpcRegistry } from './registry';

export interface RpcCall {
  method: string;
  /** As sent. */
  params: readonly unknown[];
  context: RpcContext;
}

/** Stands between every transport and every method. It may refuse a call, change it, or change its result. */
export type RpcLayer = (call: RpcCall, next: (call: RpcCall) => Promise<unknown>) => Promise<unknown>;

type Id = string | number | null;

const isId = (id: unknown): id is Id => id === null || typeof id === 'string' || typeof id === 'number';

function errorReply(id: unknown, code: number, message: string, data?: unknown): string {
  return stringify({ jsonrpc: '2.0', id: isId(id) ? id : null, error: { code, message, data } });
}

const idOf = (request: unknown): unknown => (isRecord(request) ? request.id : undefined);

/** Rejects with the signal's reason as soon as it aborts. */
function aborted(signal: AbortSignal): Promise<never> {
  const promise = new Promise<never>((_, reject) =>
    signal.addEventListener('abort', () => reject(signal.reason as Error)),
  );
  promise.catch(() => undefined);
  return promise;
}

/** JSON-RPC 2.0 over a registry of methods. */
export class RpcDispatcher extends RpcRegistry {
  private readonly layers: RpcLayer[] = [];

  constructor(
    private readonly limits: Limits,
    private readonly logger: Logger,
  ) {
    super();
  }

  /** Layers run in the order that they were added. */
  use(layer: RpcLayer): void {
    this.layers.push(layer);
  }

  /** Passes one call through the layers to its method. */
  call(call: RpcCall): Promise<unknown> {
    const from = async (depth: number, passed: RpcCall): Promise<unknown> => {
      const layer = this.layers[depth];
      if (layer) return layer(passed, (next) => from(depth + 1, next));
      const method = this.get(passed.method);
      if (method) return await method(passed.params, passed.context);
      throw methodNotFound(passed.method);
    };
    return from(0, call);
  }

  /** Answers the text of a request or a batch. Notifications get no answer, so there may be none. */
  async dispatch(text: string, client: RpcContext): Promise<string | undefined> {
    const { nestingDepth, batchSize, requestMs } = this.limits;
    if (nestsDeeperThan(text, nestingDepth)) {
      return errorReply(null, RpcCode.InvalidRequest, `request is nested deeper than ${nestingDepth} levels`);
    }
    const message = tryJson(text);
    if (message === undefined) return errorReply(null, RpcCode.Parse, 'parse error');
    const requests: unknown[] = Array.isArray(message) ? message : [message];
    if (requests.length === 0) return errorReply(null, RpcCode.InvalidRequest, 'empty batch');
    if (requests.length > batchSize) {
      return `[${errorReply(idOf(requests[0]), RpcCode.InvalidRequest, 'batch too large', { limit: batchSize })}]`;
    }

    const ending = new AbortController();
    const end = (): void => ending.abort(new RpcError(RpcCode.Timeout, 'request timed out'));
    const timer = setTimeout(end, requestMs);
    client.signal?.addEventListener('abort', end);
    try {
      const replies = await this.answerAll(requests, { ...client, signal: ending.signal });
      return Array.isArray(message) && replies.length > 0 ? `[${replies.join(',')}]` : replies[0];
    } finally {
      clearTimeout(timer);
      client.signal?.removeEventListener('abort', end);
    }
  }

  /** In order, so that a batch may send a transaction and then ask about it. */
  private async answerAll(requests: unknown[], context: RpcContext & { signal: AbortSignal }): Promise<string[]> {
    const replies: string[] = [];
    const ended = aborted(context.signal);
    const pace = pacer();
    let room = this.limits.responseBytes;
    for (const request of requests) {
      let reply = room < 0 ? '' : await this.answer(request, context, ended);
      room -= reply?.length ?? 0;
      if (room < 0) reply = errorReply(idOf(request), RpcCode.ResponseTooLarge, 'response too large');
      if (reply !== undefined) replies.push(reply);
      await pace();
    }
    return replies;
  }

  private async answer(request: unknown, context: RpcContext, ended: Promise<never>): Promise<string | undefined> {
    if (
      !isRecord(request) ||
      request.jsonrpc !== '2.0' ||
      typeof request.method !== 'string' ||
      !isId(request.id ?? null)
    ) {
      return errorReply(idOf(request), RpcCode.InvalidRequest, 'invalid request');
    }
    const { id, method } = request;
    let reply: string;
    try {
      const params = request.params ?? [];
      if (!Array.isArray(params)) throw invalidParams('non-array args');
      context.signal?.throwIfAborted();
      const result = await Promise.race([this.call({ method, params, context }), ended]);
      reply = `{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":${stringify(result)}}`;
    } catch (error) {
      reply = this.failure(id, method, error);
    }
    return id === undefined ? undefined : reply;
  }

  private failure(id: unknown, method: string, error: unknown): string {
    if (error instanceof RpcError) return errorReply(id, error.rpcCode, error.message, error.data);
    if (error instanceof AntennaError) return errorReply(id, RpcCode.Refused, error.message);
    // Anything else is a fault of ours, and its text may hold what a client must not see.
    this.logger.error({ err: error, method }, 'a method failed');
    return errorReply(id, RpcCode.Internal, "internal error: see the node's log");
  }
}
