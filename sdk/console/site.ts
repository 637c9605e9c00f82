import { ZeroAddress } from 'ethers';
import { httpTransport } from '../chain/http';
import { refusedWith } from '../chain/rpc-error';
import { type Transport, withRetries } from '../chain/transport';
import type { ConsoleSettings } from '../core/console-settings';

/** The chain that this page was served for. */
export interface Site extends ConsoleSettings {
  rpcUrl: string;
  /** With no sign-in, so only for what anyone may ask. */
  transport: Transport;
  chainId: number;
  isPrivate: boolean;
  isAnchored: boolean;
  refreshMs: number;
}

export function urlOf(path: string): string {
  return new URL(path, location.href).href;
}

export async function loadSite(): Promise<Site> {
  const rpcUrl = urlOf('rpc');
  const transport = withRetries(httpTransport(new URL(rpcUrl)));
  const chainId = Number(await transport('eth_chainId', []));
  const [settings, isPrivate, told] = await Promise.all([
    fetch(urlOf('console/settings.json')).then((response) => response.json() as Promise<ConsoleSettings>),
    transport('eth_getBalance', [ZeroAddress, 'latest']).then(
      () => false,
      (error: unknown) => refusedWith(error, /^unauthorized$/),
    ),
    transport('antenna_deployment', []).catch(() => null) as Promise<ConsoleSettings['deployment'] | null>,
  ]);
  const deployment = settings.deployment ?? told ?? undefined;
  return {
    ...settings,
    deployment,
    rpcUrl,
    transport,
    chainId,
    isPrivate,
    isAnchored: deployment?.settlement !== undefined,
    refreshMs: settings.hasTestAccounts ? 500 : told ? 3000 : 15_000,
  };
}
