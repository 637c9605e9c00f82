import { isLoopback, toRpcUrl } from '../../sdk/chain/http';
import { isRecord } from '../../sdk/core/text';
import { defineCommand } from '../command';
import type { Session } from '../session';
import { outerFlags, settlementUrlOf } from './appchain-client';
import { whole } from './common';
import { runUntilStopped } from './long-running';

/** A development network tells where its settlement chain is. No node may send the console beyond this machine. */
async function toldSettlementUrl(session: Session): Promise<string | undefined> {
  const status = await (await session.connection()).transport('antenna_anchorStatus', []).catch(() => undefined);
  const url = isRecord(status) ? status.settlementUrl : undefined;
  return typeof url === 'string' && isLoopback(toRpcUrl(url)) ? url : undefined;
}

const webConsole = defineCommand({
  name: 'console',
  summary: 'Serve the web console for any chain, until Ctrl-C',
  example: '--chain base',
  effect: 'local',
  args: {
    port: whole('port', 'The port, on 127.0.0.1; 0 takes a free one', 0, 65_535).default(8547),
    settlementRpc: outerFlags.settlementRpc,
  },
  run: (args, session) =>
    runUntilStopped(session, async () => {
      const { serveConsole } = await import('../console/server.js');
      const { name, isLocal = false, options } = await session.target();
      const settlementRpc = settlementUrlOf(args);
      const deployment = await (await session.client()).getDeployment();
      const settlementUrl =
        settlementRpc === undefined
          ? deployment.settlement && (await toldSettlementUrl(session))
          : toRpcUrl(settlementRpc).href;
      const { url, stop } = await serveConsole({
        port: args.port,
        chain: options,
        settlement: settlementUrl === undefined ? undefined : { rpcUrl: settlementUrl },
        settings: { deployment, hasTestAccounts: isLocal },
      });
      return { stop, report: { url, chain: name } };
    }),
  print: ({ url, chain }) => `The console for ${chain} is at ${url}. Ctrl-C stops it.`,
});

export const consoleCommands = [webConsole];
