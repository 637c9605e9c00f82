import { once } from 'node:events';
import { createServer } from 'node:http';
import type { ConnectOptions } from '../../sdk/chain/connection';
import type { ConsoleSettings } from '../../sdk/core/console-settings';
import { messageOf } from '../../sdk/core/errors';
import { consolePage } from '../../sdk/node/server/console';
import { guard, type HttpMiddleware, reply } from '../../sdk/node/server/guard';
import { listen } from '../../sdk/node/server/listen';
import { relay } from './relay';

export interface ConsoleOptions {
  port: number;
  chain: ConnectOptions;
  settlement: ConnectOptions | undefined;
  settings: Omit<ConsoleSettings, 'settlementUrl'>;
}

/** Serves the web console for any chain, to this machine alone. */
export async function serveConsole({
  port,
  chain,
  settlement,
  settings,
}: ConsoleOptions): Promise<{ url: string; stop: () => Promise<void> }> {
  const layers: HttpMiddleware[] = [
    guard({ corsOrigins: [], allowedHosts: [], admitLoopbackOrigins: false }),
    consolePage(() => Promise.resolve({ ...settings, settlementUrl: settlement && 'settlement' })),
    relay('/rpc', chain),
    ...(settlement ? [relay('/settlement', settlement)] : []),
    (_, response) => reply(response, 404, 'not found: the console is at /\n'),
  ];
  const server = createServer((request, response) => {
    const step = async (index: number): Promise<void> => {
      try {
        await layers[index]?.(request, response, () => void step(index + 1));
      } catch (error) {
        if (!response.headersSent) reply(response, 400, `${messageOf(error)}\n`);
      }
    };
    void step(0);
  });
  return {
    url: await listen(server, '127.0.0.1', port),
    async stop() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
