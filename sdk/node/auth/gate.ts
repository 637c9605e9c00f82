import { methodNotFound } from '../errors';
import type { RpcLayer } from '../rpc/dispatcher';
import { type HttpMiddleware, reply } from '../server/guard';
import { pathOf } from '../server/routes';
import type { AntennaNode } from '../types';
import { ADMIN, ANONYMOUS, demand } from './caller';
import type { AllowList } from './policy/allow-list';
import { whileTokenLasts } from './policy/subscriptions';
import { policyTable } from './policy/table';
import type { SignIn } from './sign-in/sign-in';

/**
 * Lets a user's token stand in the URL, for what cannot set a header: a page's WebSocket, or a wallet's RPC setting.
 * URLs end up in proxies' logs, so an admin's token is not taken from there.
 */
export function tokenFromUrl(signIn: SignIn): HttpMiddleware {
  return async ({ url = '', headers }, _, next) => {
    const token = /[?&]token=([\w.-]+)(&|$)/.exec(url)?.[1];
    const authorization = `Bearer ${token ?? ''}`;
    if (token && (await signIn.identify({ authorization })).role === 'user') headers.authorization ??= authorization;
    next();
  };
}

/** Puts the caller in each call's context. It is asked anew each time, since a socket outlives its token. */
export function identifyCallers(signIn: SignIn): RpcLayer {
  return async ({ context, ...call }, next) => {
    const caller = context.transport === 'internal' ? ADMIN : await signIn.identify(context.headers);
    return next({ ...call, context: { ...context, caller } });
  };
}

/** Ends subscriptions with their tokens, an admin's too. */
export function expireSubscriptions(signIn: SignIn): RpcLayer {
  return (call, next) => {
    if (call.method !== 'eth_subscribe') return next(call);
    return whileTokenLasts(call, next, async () => (await signIn.identify(call.context.headers)).role !== 'anonymous');
  };
}

/** Applies the policy table. */
export function enforcePolicy(node: AntennaNode, allowList: AllowList): RpcLayer {
  const table = policyTable(node.limits);
  return async (call, next) => {
    const { method } = call;
    const { caller = ANONYMOUS } = call.context;
    if (caller.role === 'admin') return next(call);
    // Clients probe for methods, and fall back on this error. A later layer must not get to answer instead.
    if (!node.rpc.get(method)) throw methodNotFound(method);

    const policy = node.rpc.accessOf(method) ?? table.get(method) ?? 'admin';
    if (policy === 'anyone' && caller.role === 'anonymous') return next(call);
    demand(policy !== 'admin' && caller.role === 'user');

    const viewer = allowList.viewer(caller.address);
    const asUser = { ...call, context: { ...call.context, viewer } };
    if (typeof policy === 'string') return next(asUser);
    return policy({ ...asUser, viewer, node, next: (changes) => next({ ...asUser, ...changes }) });
  };
}

export function guardMetrics(signIn: SignIn): HttpMiddleware {
  return async (request, response, next) => {
    if (pathOf(request) !== '/metrics' || (await signIn.identify(request.headers)).role === 'admin') next();
    else reply(response.setHeader('www-authenticate', 'Bearer'), 401, 'unauthorized\n');
  };
}
