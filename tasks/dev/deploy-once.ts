import { type BaseWallet, BrowserProvider } from 'ethers';
import type { Deployment, SettlementContracts } from '../../sdk/core/deployment';
import { devAccount } from '../../sdk/core/dev-accounts';
import type { DeployOptions } from '../../sdk/deploy';
import { type AntennaNode, StoredValue } from '../../sdk/node';
import { Gateway__factory } from '../../sdk/typechain';
import { DEV_CHAIN_ID, backingFor, sequencer } from './genesis';

type Options = Omit<DeployOptions, 'signer'>;
type Deployer = typeof import('../../sdk/deploy');

const CHALLENGE_DELAY = 2;
const SEQUENCER_TIMELOCK = 10;

/** What an earlier start deployed, or else what `deploy` does now. */
async function once<Record>(
  node: AntennaNode,
  deploy: (deployer: Deployer, provider: BrowserProvider) => Promise<Record>,
): Promise<Record> {
  const stored = new StoredValue<Record>(node.chain.storage, 'deployment');
  const earlier = stored.get();
  if (earlier) return earlier;

  const provider = new BrowserProvider(node, undefined, { cacheTimeout: -1, staticNetwork: true });
  node.producer.start();
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Ignition is slow to load, and a restart needs none
    const record = await deploy(require('../../sdk/deploy') as Deployer, provider);
    await stored.set(record);
    return record;
  } finally {
    provider.destroy();
  }
}

/** The messaging contracts, owned by the first test account. */
export function deployOnce(node: AntennaNode, options: Options): Promise<Deployment> {
  return once(node, ({ deployContracts }, provider) =>
    deployContracts({ ...options, signer: devAccount(0).connect(provider) }),
  );
}

/** The anchor and the Gateway, owned by the first test account, with the appchain's coins backed. */
export function settleOnce(node: AntennaNode, accounts: BaseWallet[], options: Options): Promise<SettlementContracts> {
  return once(node, async ({ deploySettlement }, provider) => {
    const signer = sequencer().connect(provider);
    const contracts = await deploySettlement({
      ...options,
      signer,
      appChainId: DEV_CHAIN_ID,
      owner: devAccount(0).address,
      challengeDelay: CHALLENGE_DELAY,
      sequencerTimelock: SEQUENCER_TIMELOCK,
    });
    const gateway = Gateway__factory.connect(contracts.gateway ?? '', signer);
    await gateway.back({ value: backingFor(accounts) - (await gateway.backing()) });
    // Not ethers' `wait`, which can miss the block and then waits forever for another.
    await node.producer.seal();
    return contracts;
  });
}
