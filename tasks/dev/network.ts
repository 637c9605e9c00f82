import { join } from 'node:path';
import type { BaseWallet } from 'ethers';
import { type Deployment, MAILBOX_ADDRESS, type SettlementContracts } from '../../sdk/core/deployment';
import { DEV_ACCOUNT_COUNT, devAccount } from '../../sdk/core/dev-accounts';
import { AntennaError, invalidInput } from '../../sdk/core/errors';
import { sleep } from '../../sdk/core/time';
import { type AntennaNode, type NodeOptions, type NodeService, createNode, memoryStorage } from '../../sdk/node';
import { createLogger } from '../../sdk/node/logger';
import { deployOnce, settleOnce } from './deploy-once';
import { DEV_IDENTITY_REGISTRY, appchainGenesis, sequencer, settlementGenesis } from './genesis';

const QUICK_SETTLEMENT = { anchorCadence: 10, anchorIntervalSeconds: 1, anchorMaxWaitSeconds: 1, pollSeconds: 0.5 };

export interface DevNetworkOptions {
  /** Default: 8545. 0 takes any free port. */
  port?: number | undefined;
  /** Default: 8546. */
  settlementPort?: number | undefined;
  /** Without one, both chains live in memory. */
  dataDir?: string | undefined;
  /** Makes the appchain private. The settlement chain stays public. */
  auth?: NodeOptions['auth'];
  /** Changes to how the appchain anchors and relays. */
  settlement?: Partial<NonNullable<NodeOptions['settlement']>>;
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

function chainOptions(name: string, accounts: BaseWallet[], options: DevNetworkOptions): NodeOptions {
  const { dataDir, logLevel = 'warn' } = options;
  return {
    ...(dataDir === undefined ? { storage: memoryStorage() } : { dataDir: join(dataDir, name) }),
    dev: { accounts },
    logger: createLogger(logLevel).child({ chain: name }),
  };
}

async function bridgeOpened(node: AntennaNode): Promise<void> {
  for (;;) {
    const { open, problem }: Record<string, unknown> = node.health().checks.bridge ?? {};
    if (open) return;
    if (typeof problem === 'string') {
      throw new AntennaError('NO_BRIDGE', `The bridge did not open: ${problem}.`, {
        hint: 'Delete the data folder to start afresh.',
      });
    }
    await sleep(10);
  }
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
  const deploying = { journalDir: dataDir === undefined ? undefined : join(dataDir, 'ignition'), onProgress };

  // A service runs before the port opens, so no client sees half a deployment or takes one of the deployer's nonces.
  let contracts: SettlementContracts | undefined;
  const settlementContracts: NodeService = async (node) => {
    contracts = await settleOnce(node, accounts, deploying);
  };
  const messagingContracts: NodeService = async (node) => {
    const deployed = await deployOnce(node, { ...deploying, identityRegistry: DEV_IDENTITY_REGISTRY });
    node.deployment = { ...deployed, mailbox: MAILBOX_ADDRESS, settlement: contracts };
  };

  const settlement = await createNode({
    ...chainOptions('settlement', accounts, options),
    genesis: () => settlementGenesis(accounts),
    rpcPort: settlementPort,
    services: [readiness, settlementContracts],
  });
  let appchain: AntennaNode | undefined;
  const stop = (): Promise<void> => Promise.resolve(appchain?.stop()).finally(() => settlement.stop());
  try {
    appchain = await createNode({
      ...chainOptions('appchain', accounts, options),
      genesis: () => appchainGenesis(accounts),
      rpcPort: port,
      auth: options.auth,
      relay: {},
      sequencerKey: sequencer().privateKey,
      settlement: {
        ...QUICK_SETTLEMENT,
        rpcUrl: settlement.url,
        anchor: contracts?.appChainAnchor,
        gateway: contracts?.gateway,
        ...options.settlement,
      },
      services: [readiness, messagingContracts],
    });
    await bridgeOpened(appchain);
  } catch (error) {
    await stop();
    throw error;
  }
  ready = true;

  return {
    url: appchain.url,
    settlementUrl: settlement.url,
    deployment: appchain.deployment as Deployment,
    appchain,
    settlement,
    stop,
  };
}
