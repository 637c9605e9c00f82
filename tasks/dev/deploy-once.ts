import { BrowserProvider } from 'ethers';
import type { Deployment } from '../../sdk/core/deployment';
import { devAccount } from '../../sdk/core/dev-accounts';
import type { DeployOptions } from '../../sdk/deploy';
import { type AntennaNode, StoredValue } from '../../sdk/node';

/** The chain's contracts: those that an earlier start deployed, or new ones owned by the first test account. */
export async function deployOnce(node: AntennaNode, options: Omit<DeployOptions, 'signer'>): Promise<Deployment> {
  const stored = new StoredValue<Deployment>(node.chain.storage, 'deployment');
  const earlier = stored.get();
  if (earlier) return earlier;

  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Ignition is slow to load, and a restart needs none
  const { deployContracts } = require('../../sdk/deploy') as typeof import('../../sdk/deploy');
  const provider = new BrowserProvider(node, undefined, { cacheTimeout: -1, staticNetwork: true });
  node.producer.start();
  try {
    const deployment = await deployContracts({ ...options, signer: devAccount(0).connect(provider) });
    await stored.set(deployment);
    return deployment;
  } finally {
    provider.destroy();
  }
}
