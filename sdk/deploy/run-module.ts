import {
  type BatchInitializeEvent,
  deploy,
  DeploymentResultType as Outcome,
  type DeploymentResult,
  type ExecutionEventListener,
  type IgnitionModule,
  type ModuleParameters,
  wipe,
} from '@nomicfoundation/ignition-core';
import type { Signer } from 'ethers';
import { artifactResolver } from './artifacts';
import { explainError, explainFailure } from './failures';
import { chainFolder, prepareJournal } from './journal';
import { signingProvider } from './provider';

export interface RunOptions {
  /** Pays for the deployment and owns the contracts. It must be connected to a JSON-RPC provider. */
  signer: Signer;
  /** Where to keep Ignition's journals, one folder per chain, so that another run resumes. Without it, none is kept. */
  journalDir?: string;
  /** Gets a line of text for each contract as its turn comes. */
  onProgress?: (message: string) => void;
}

export interface ModuleRun {
  chainId: number;
  /** By the id of each contract's future, such as `Messaging#AntennaRegistry`. */
  addresses: Record<string, string>;
}

const LOCAL_CHAIN_IDS = [1337, 1338, 31337];
const LOCAL_POLL_MS = 10;
const PUBLIC_POLL_MS = 500;

/** Runs any Ignition module whose contracts are listed in `artifacts.ts`. */
export async function runModule(
  ignitionModule: IgnitionModule,
  parameters: ModuleParameters,
  { signer, journalDir, onProgress }: RunOptions,
): Promise<ModuleRun> {
  const provider = signingProvider(signer);
  const account = await signer.getAddress();
  try {
    const chainId = Number(await provider.request({ method: 'eth_chainId' }));
    const deploymentDir = journalDir === undefined ? undefined : chainFolder(journalDir, chainId);
    if (deploymentDir !== undefined) await prepareJournal(deploymentDir, provider);

    const blockPollingInterval = LOCAL_CHAIN_IDS.includes(chainId) ? LOCAL_POLL_MS : PUBLIC_POLL_MS;
    const attempt = (): Promise<DeploymentResult> =>
      deploy({
        ignitionModule,
        deploymentParameters: { [ignitionModule.id]: parameters },
        accounts: [account],
        provider,
        artifactResolver,
        deploymentDir,
        // A chain that mines on demand never gives a second confirmation.
        config: { requiredConfirmations: 1, blockPollingInterval },
        executionEventListener: onProgress && progressListener(ignitionModule, onProgress),
      });

    let result = await attempt();
    if (result.type === Outcome.PREVIOUS_RUN_ERROR && deploymentDir !== undefined) {
      for (const futureId of Object.keys(result.errors)) await wipe(deploymentDir, artifactResolver, futureId);
      result = await attempt();
    }
    if (result.type !== Outcome.SUCCESSFUL_DEPLOYMENT) throw explainFailure(result, deploymentDir);

    const contracts = Object.values(result.contracts);
    return { chainId, addresses: Object.fromEntries(contracts.map(({ id, address }) => [id, address])) };
  } catch (error) {
    throw explainError(error, account);
  }
}

function progressListener(module: IgnitionModule, onProgress: (message: string) => void): ExecutionEventListener {
  let batches: string[][] = [];
  const handlers: Partial<ExecutionEventListener> = {
    batchInitialize(event: BatchInitializeEvent) {
      batches = [...event.batches];
    },
    beginNextBatch() {
      const batch = batches.shift() ?? [];
      for (const { id, contractName } of Object.values(module.results)) {
        if (batch.includes(id)) onProgress(`Setting up ${contractName}`);
      }
    },
  };
  // Ignition calls a method for each kind of event, and expects them all to exist.
  return new Proxy(handlers as ExecutionEventListener, {
    get: (_, name) => handlers[name as keyof ExecutionEventListener] ?? ((): void => undefined),
  });
}
