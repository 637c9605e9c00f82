import { SettlementModule } from '../../ignition';
import type { SettlementContracts } from '../core/deployment';
import { toInteger } from '../core/inputs';
import { checkedAddress } from './deploy-contracts';
import { runModule, type RunOptions } from './run-module';

export interface DeploySettlementOptions extends RunOptions {
  appChainId: number;
  /** Posts the anchors. The default is the signer. */
  sequencer?: string;
  /** Can revoke anchors, replace the sequencer and pause the Gateway. The default is the signer. */
  owner?: string;
  /** In seconds. The default is a day. */
  challengeDelay?: number;
  /** In seconds. The default is two days. */
  sequencerTimelock?: number;
}

const MAX_DELAY = 365 * 86_400;

/** Deploys an appchain's anchor and Gateway on the signer's chain. Each appchain needs a `journalDir` of its own. */
export async function deploySettlement(options: DeploySettlementOptions): Promise<SettlementContracts> {
  const parameters: Record<string, string | number> = { appChainId: toInteger(options.appChainId, 'chain id', 1) };
  for (const role of ['sequencer', 'owner'] as const) {
    if (options[role] !== undefined) parameters[role] = checkedAddress(options[role], role);
  }
  for (const delay of ['challengeDelay', 'sequencerTimelock'] as const) {
    if (options[delay] !== undefined) parameters[delay] = toInteger(options[delay], 'delay in seconds', 0, MAX_DELAY);
  }

  const { chainId, addresses } = await runModule(SettlementModule, parameters, options);
  const { appChainAnchor, gateway } = SettlementModule.results;
  return { chainId, appChainAnchor: addresses[appChainAnchor.id] as string, gateway: addresses[gateway.id] as string };
}
