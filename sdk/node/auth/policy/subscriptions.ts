import { createLock } from '../../../core/async';
import type { RpcCall } from '../../rpc/dispatcher';
import type { RpcSocket } from '../../rpc/registry';
import { demand } from '../caller';
import type { LogFields } from './contract-policy';
import { withoutBloom } from './records';
import type { Scope } from './scope';

const TOKEN_CHECK_MS = 1000;

/** Passes each notification through `show`, in order. It drops those for which that gives undefined. */
function screened(socket: RpcSocket, show: (result: unknown) => Promise<unknown>): RpcSocket {
  const deliveries = createLock();
  const deliver = async (id: string, result: unknown): Promise<void> => {
    const shown = await show(result);
    if (shown !== undefined && socket.subscriptions.has(id)) socket.notify(id, shown);
  };
  return {
    ...socket,
    // A client that is cut off knows to catch up. One that is left with a hole does not.
    notify: (id, result) => void deliveries(() => deliver(id, result)).catch(() => socket.close('internal error')),
  };
}

/** Headers and logs. The registry is asked about each log as it is sent, so a removal ends the flow at once. */
export const readableFeed: Scope = async ({ params: [kind], viewer, context, next }) => {
  demand(kind !== 'newPendingTransactions');
  const show = async (result: unknown): Promise<unknown> => {
    if (kind === 'newHeads') return withoutBloom(result as object);
    return kind === 'logs' && (await viewer.seesLog(result as LogFields)) ? result : undefined;
  };
  return next({ context: { ...context, socket: context.socket && screened(context.socket, show) } });
};

/** Makes a subscription last only as long as its token, which may expire or be rotated out. */
export async function whileTokenLasts(
  call: RpcCall,
  next: (call: RpcCall) => Promise<unknown>,
  isTokenGood: () => Promise<boolean>,
): Promise<unknown> {
  const { socket } = call.context;
  if (!socket) return next(call);
  const check = async (): Promise<boolean> => {
    if (await isTokenGood()) return true;
    socket.close('unauthorized');
    return false;
  };
  const checked = screened(socket, async (result) => ((await check()) ? result : undefined));
  const id = (await next({ ...call, context: { ...call.context, socket: checked } })) as string;

  const end = socket.subscriptions.get(id);
  const timer = setInterval(
    () => void check().then((isGood) => isGood || clearInterval(timer)),
    TOKEN_CHECK_MS,
  ).unref();
  socket.subscriptions.set(id, () => {
    clearInterval(timer);
    end?.();
  });
  return id;
}
