import { RpcError as Refusal } from '../../chain/rpc-error';
import type { Transport } from '../../chain/transport';
import { RpcCode, RpcError } from '../errors';
import type { RpcLayer } from '../rpc/dispatcher';

export const SEND_METHODS = ['eth_sendRawTransaction', 'sendTransaction'];
/** A transaction that is not here may be in the sequencer's pool. */
const POOL_LOOKUPS = ['eth_getTransactionByHash', 'eth_getRawTransactionByHash', 'getTransactionStatus'];

/** Passes on what only the sequencer can answer. While it is down, reads are answered from here. */
export function forwardingLayer(upstream: Transport): RpcLayer {
  return async (call, next) => {
    const { method, params } = call;
    const forward = (): Promise<unknown> => upstream(method, [...params]);
    if (method === 'eth_getTransactionCount' && params[1] === 'pending') return forward().catch(() => next(call));
    if (POOL_LOOKUPS.includes(method)) return (await next(call)) ?? forward().catch(() => undefined);
    if (!SEND_METHODS.includes(method)) return next(call);

    return forward().catch((error: unknown) => {
      // Clients match on the sequencer's own wording.
      throw error instanceof Refusal ? new RpcError(error.rpcCode ?? RpcCode.Refused, error.rpcMessage) : error;
    });
  };
}
