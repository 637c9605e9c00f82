import type { IncomingHttpHeaders } from 'node:http';
import type { z } from 'zod';
import { invalidInput } from '../../core/errors';
import type { Access, Caller } from '../auth/caller';
import type { Viewer } from '../auth/policy/allow-list';
import { invalidParams } from '../errors';

/** A connection that the node can push to. A layer may wrap it, to filter what a subscription sends. */
export interface RpcSocket {
  /** The open subscriptions, each with the function that ends it. */
  readonly subscriptions: Map<string, () => void>;
  notify(subscription: string, result: unknown): void;
  close(reason: string): void;
}

/** Who is asking, and how. One context serves a whole batch. */
export interface RpcContext {
  transport: 'http' | 'websocket' | 'internal';
  /** On a WebSocket, those of its opening request. */
  headers: IncomingHttpHeaders;
  remoteAddress?: string | undefined;
  socket?: RpcSocket;
  /** Aborts when the client goes away or the request times out. */
  signal?: AbortSignal;
  /** Set on a node that has sign-in. */
  caller?: Caller;
  /** Set for a user of a private node: a method that users may call must show no more than this may see. */
  viewer?: Viewer;
}

type Schemas = readonly z.ZodType[];
export type Parsed<Params extends Schemas> = { -readonly [Index in keyof Params]: z.output<Params[Index]> };

export interface RpcMethod<Params extends Schemas = Schemas> {
  name: string;
  /** Who may call it on a private node. The default is `admin`; an override keeps the rule of what it replaces. */
  access?: Access;
  /** One schema for each position. A parameter that is left out or null reaches its schema as undefined. */
  params?: Params;
  /** Returns JSON. A bigint is sent as a hex quantity, and undefined as null. */
  handler(params: Parsed<Params>, context: RpcContext): unknown;
}

/** Infers a handler's parameter types from its schemas. */
export function defineMethod<const Params extends Schemas = []>(method: RpcMethod<Params>): RpcMethod {
  return method;
}

export function parseParams(schemas: Schemas, given: readonly unknown[]): unknown[] {
  if (given.length > schemas.length) throw invalidParams(`too many arguments, want at most ${schemas.length}`);
  return schemas.map((schema, index) => {
    const value = given[index] ?? undefined;
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    if (value === undefined) throw invalidParams(`missing value for required argument ${index}`);
    const [issue] = parsed.error.issues;
    const where = issue?.path.length ? `${issue.path.join('.').slice(0, 200)}: ` : '';
    const problem = issue?.code === 'invalid_key' ? issue.issues[0]?.message : issue?.message;
    throw invalidParams(`invalid argument ${index}: ${where}${problem ?? ''}`);
  });
}

/** A method that checks its own parameters. */
export type BoundMethod = (params: readonly unknown[], context: RpcContext) => unknown;

export class RpcRegistry {
  private readonly methods = new Map<string, BoundMethod>();
  private readonly declared = new Map<string, Access>();

  names(): string[] {
    return [...this.methods.keys()].sort();
  }

  get(name: string): BoundMethod | undefined {
    return this.methods.get(name);
  }

  accessOf(name: string): Access | undefined {
    return this.declared.get(name);
  }

  register<const Params extends Schemas = []>(method: RpcMethod<Params>): void {
    if (this.methods.has(method.name)) {
      throw invalidInput(`The method ${method.name} is registered already.`, 'Use `override` to replace it.');
    }
    this.bind(method);
  }

  /** Returns the method that it replaces, which takes parameters as they are sent. */
  override<const Params extends Schemas = []>(method: RpcMethod<Params>): BoundMethod {
    const replaced = this.methods.get(method.name);
    if (!replaced) throw invalidInput(`There is no method ${method.name} to override.`, 'Use `register` to add it.');
    this.bind(method);
    return replaced;
  }

  private bind(method: RpcMethod): void {
    if (method.access) this.declared.set(method.name, method.access);
    this.methods.set(method.name, (params, context) =>
      method.handler(parseParams(method.params ?? [], params), context),
    );
  }
}
