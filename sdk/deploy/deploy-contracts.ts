import { getAddress, isAddress, type Signer, ZeroAddress } from 'ethers';
import { MessagingModule } from '../../ignition';
import type { Deployment } from '../core/deployment';
import { AntennaError, invalidInput } from '../core/errors';
import { quote } from '../core/text';
import { explainError } from './failures';
import { signingProvider } from './provider';
import { toDeployment } from './record';
import { runModule, type RunOptions } from './run-module';

export interface DeployOptions extends RunOptions {
  /** Gets the platform's 5% of every fee. The default is the signer. */
  treasury?: string;
  /** An existing ERC-8004 identity registry. The default is to deploy one. */
  identityRegistry?: string;
}

/**
 * Deploys the messaging contracts. With a `journalDir`, a second run finishes what the first left undone and sends
 * nothing twice; on a chain that was restarted meanwhile, it starts afresh.
 */
export async function deployContracts({ treasury, identityRegistry, ...run }: DeployOptions): Promise<Deployment> {
  const parameters: Record<string, string> = {};
  if (treasury !== undefined) parameters.treasury = checkedAddress(treasury, 'treasury');
  if (identityRegistry !== undefined) {
    parameters.identityRegistry = checkedAddress(identityRegistry, 'identity registry');
    await checkHasCode(parameters.identityRegistry, run.signer);
  }

  const { chainId, addresses } = await runModule(MessagingModule, parameters, run);
  const deployment = toDeployment(chainId, addresses);
  if (deployment !== undefined) return deployment;
  throw new AntennaError('DEPLOYMENT_FAILED', 'Ignition reported success without every contract.', {
    hint: 'Move its journal away and deploy again.',
  });
}

export function checkedAddress(typed: string, label: string): string {
  const address = typed.trim();
  if (isAddress(address) && getAddress(address) !== ZeroAddress) return getAddress(address);
  throw invalidInput(
    `The ${label} ${quote(typed)} is not a usable address.`,
    'Give 0x and 40 hex digits, not all zero, in lower case or with the right checksum.',
  );
}

async function checkHasCode(identityRegistry: string, signer: Signer): Promise<void> {
  const code = await signingProvider(signer)
    .request({ method: 'eth_getCode', params: [identityRegistry, 'latest'] })
    .catch(async (error: unknown) => {
      throw explainError(error, await signer.getAddress());
    });
  if (code !== '0x') return;
  throw invalidInput(
    `This chain has no identity registry at ${identityRegistry}.`,
    'Check the address and the chain, or leave it out to deploy one.',
  );
}
