import { join } from 'node:path';
import { type BaseWallet, parseEther } from 'ethers';
import type { Deployment } from '../../sdk/core/deployment';
import { DEV_ACCOUNT_COUNT, devAccount } from '../../sdk/core/dev-accounts';
import { invalidInput } from '../../sdk/core/errors';
import { type AntennaNode, type NodeOptions, type NodeService, createNode, memoryStorage } from '../../sdk/node';
import { createLogger } from '../../sdk/node/logger';
import { deployOnce } from './deploy-once';

export const DEV_CHAIN_ID = 1337;
export const DEV_SETTLEMENT_CHAIN_ID = 1338;

const BALANCE = parseEther('10000');

export interface DevNetworkOptions {
  /** Default: 8545. 0 takes any free port. */
  port?: number | undefined;
  /** Default: 8546. */
  settlementPort?: number | undefined;
  /** Without one, both chains live in memory. */
  dataDir?: string | undefined;
  /** Makes the appchain private. The settlement chain stays public. */
  auth?: NodeOptions['auth'];
  logLevel?: NodeOptions['logLevel'];
  onProgress?: ((message: string) => void) | undefined;
}

export interface DevNetwork {
  url: string;
  settlementUrl: string;
  deployment: Deployment;
  appchain: AntennaNode;
  settlement: AntennaNode;
  stop: () => Promise<void>;
}

function chainOptions(name: string, chainId: number, accounts: BaseWallet[], options: DevNetworkOptions): NodeOptions {
  const { dataDir, logLevel = 'warn' } = options;
  const alloc = Object.fromEntries(accounts.map(({ address }) => [address, { balance: BALANCE }]));
  return {
    ...(dataDir === undefined ? { storage: memoryStorage() } : { dataDir: join(dataDir, name) }),
    genesis: { config: { chainId }, alloc },
    dev: { accounts },
    logger: createLogger(logLevel).child({ chain: name }),
  };
}

/** Starts an appchain and a settlement chain in this process, with test accounts funded and the contracts deployed. */
export async function startDevNetwork(options: DevNetworkOptions = {}): Promise<DevNetwork> {
  const { port = 8545, settlementPort = 8546, dataDir, onProgress } = options;
  if (port !== 0 && port === settlementPort) {
    throw invalidInput(`Both chains were given port ${port}.`, 'Choose another --port or --settlement-port.');
  }
  const accounts = Array.from({ length: DEV_ACCOUNT_COUNT }, (_, index) => devAccount(index));

  let ready = false;
  const readiness: NodeService = () => ({ name: 'network', health: () => ({ ok: ready }) });
  // A service runs before the port opens, so no client sees half a deployment or takes one of the deployer's nonces.
  const contracts: NodeService = async (node) => {
    const journalDir = dataDir === undefined ? undefined : join(dataDir, 'ignition');
    node.deployment = await deployOnce(node, { journalDir, onProgress });
  };

  const settlement = await createNode({
    ...chainOptions('settlement', DEV_SETTLEMENT_CHAIN_ID, accounts, options),
    rpcPort: settlementPort,
    services: [readiness],
  });
  const appchain = await createNode({
    ...chainOptions('appchain', DEV_CHAIN_ID, accounts, options),
    rpcPort: port,
    auth: options.auth,
    relay: {},
    services: [readiness, contracts],
  }).catch(async (error: unknown) => {
    await settlement.stop();
    throw error;
  });
  ready = true;

  return {
    url: appchain.url,
    settlementUrl: settlement.url,
    deployment: appchain.deployment as Deployment,
    appchain,
    settlement,
    stop: () => appchain.stop().finally(() => settlement.stop()),
  };
}
