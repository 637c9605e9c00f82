import { getAddress, isAddress } from 'ethers';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MessagingModule } from '../../ignition';
import type { Deployment } from '../core/deployment';
import { invalidInput } from '../core/errors';
import { decodeText, isRecord, tryJson } from '../core/text';
import { chainFolder } from './journal';

/** The deployment among Ignition's addresses, or undefined if a contract is missing. */
export function toDeployment(chainId: number, addresses: Record<string, unknown>): Deployment | undefined {
  const found: Record<string, string> = {};
  for (const [name, future] of Object.entries(MessagingModule.results)) {
    const address = addresses[future.id];
    if (typeof address !== 'string' || !isAddress(address)) return undefined;
    found[name] = getAddress(address);
  }
  return { chainId, ...(found as Record<keyof typeof MessagingModule.results, string>) };
}

/**
 * Reads the record that `hardhat ignition deploy` left in a project. It does not ask the chain, which may have been
 * restarted since.
 * @returns Undefined unless the project holds a complete deployment of the messaging contracts on that chain.
 */
export async function readIgnitionDeployment(projectDir: string, chainId: number): Promise<Deployment | undefined> {
  const file = join(chainFolder(join(projectDir, 'ignition', 'deployments'), chainId), 'deployed_addresses.json');
  if (!existsSync(file)) return undefined;

  const addresses = tryJson(decodeText(await readFile(file), file));
  if (!isRecord(addresses)) throw invalidInput(`${file} is not a JSON object.`, 'Restore it, or deploy again.');
  return toDeployment(chainId, addresses);
}
