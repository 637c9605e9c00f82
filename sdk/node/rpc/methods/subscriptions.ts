import { z } from 'zod';
import { matches } from '../../chain/log-index';
import { logsOf } from '../../chain/logs';
import { RpcCode, RpcError, invalidParams, limitExceeded, refused } from '../../errors';
import type { Backend } from '../backend';
import { formatHeader, formatLog, formatTransaction } from '../format';
import { logFilter } from '../params';
import { type RpcContext, type RpcMethod, type RpcSocket, defineMethod } from '../registry';
import { newId } from './filters';

const kinds = z.enum(['newHeads', 'logs', 'newPendingTransactions']);

function socketOf({ socket }: RpcContext): RpcSocket {
  if (!socket) throw new RpcError(RpcCode.MethodNotFound, 'notifications not supported: connect over WebSocket');
  return socket;
}

/** Returns the function that ends the subscription. */
function subscribe(
  { chain, pool }: Backend,
  kind: z.output<typeof kinds>,
  option: unknown,
  notify: (result: unknown) => void,
): () => void {
  if (kind === 'newHeads') return chain.onBlock(({ block }) => notify(formatHeader(block.header, block.hash)));
  if (kind === 'newPendingTransactions') {
    return pool.onReady((entry) => notify(option === true ? formatTransaction(entry) : entry.hash));
  }

  const filter = logFilter.safeParse(option ?? {});
  if (!filter.success) throw invalidParams(`invalid argument 1: ${filter.error.issues[0]?.message ?? ''}`);
  return chain.onBlock(({ block, receipts }) => {
    for (const found of receipts.flatMap((receipt, index) => logsOf({ block, index }, receipt))) {
      if (matches(filter.data, found.log)) notify(formatLog(found));
    }
  });
}

export function subscriptionMethods(backend: Backend): RpcMethod[] {
  const { subscriptionsPerSocket } = backend.limits;
  return [
    defineMethod({
      name: 'eth_subscribe',
      params: [kinds, z.unknown()],
      handler([kind, option], context) {
        const socket = socketOf(context);
        // Once a socket has closed, nothing would end the subscription.
        context.signal?.throwIfAborted();
        if (socket.subscriptions.size >= subscriptionsPerSocket) {
          throw limitExceeded(`too many subscriptions: the limit is ${subscriptionsPerSocket} for each socket`);
        }
        const id = newId();
        socket.subscriptions.set(
          id,
          subscribe(backend, kind, option, (result) => socket.notify(id, result)),
        );
        return id;
      },
    }),
    defineMethod({
      name: 'eth_unsubscribe',
      params: [z.string()],
      handler([id], context) {
        const { subscriptions } = socketOf(context);
        const end = subscriptions.get(id);
        if (!end) throw refused('subscription not found');
        end();
        return subscriptions.delete(id);
      },
    }),
  ];
}
