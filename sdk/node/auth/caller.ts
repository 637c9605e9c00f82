import type { Hex } from '../bytes';
import { RpcCode, RpcError } from '../errors';

/** Who a request's token says is asking. The node's own requests, through `node.request`, are an admin's. */
export type Caller =
  | { role: 'anonymous' }
  | { role: 'admin' }
  | { role: 'user'; address: Hex; /** In seconds since 1970. */ expiresAt: number };

/** Who may call a method on a private node. `user` is anyone who has signed in; admins may call everything. */
export type Access = 'anyone' | 'user' | 'admin';

export const ANONYMOUS: Caller = { role: 'anonymous' };
export const ADMIN: Caller = { role: 'admin' };

/** Every refusal is this one, so that none tells why. */
export function unauthorized(): RpcError {
  return new RpcError(RpcCode.Internal, 'unauthorized', 'unauthorized');
}

/** Refuses the call unless it is allowed. */
export function demand(isAllowed: boolean): asserts isAllowed {
  if (!isAllowed) throw unauthorized();
}
