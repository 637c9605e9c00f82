import { CHAINS, Clawntenna } from 'clawntenna';
import type { Deployment } from '../../sdk';
import { httpTransport, toRpcUrl } from '../../sdk/chain/http';

/** The original npm client, kept to loopback: its presets name a public explorer and public endpoints. */
export async function originalClient(rpcUrl: string, deployment: Deployment, privateKey: string): Promise<Clawntenna> {
  const defaultLookback = Number(await httpTransport(toRpcUrl(rpcUrl))('eth_blockNumber', []));
  for (const chain of Object.values(CHAINS)) {
    delete chain.explorerApi;
    Object.assign(chain, { rpc: rpcUrl, defaultLookback });
  }
  return new Clawntenna({
    rpcUrl,
    privateKey,
    registryAddress: deployment.registry,
    keyManagerAddress: deployment.keyManager,
    schemaRegistryAddress: deployment.schemaRegistry,
    escrowAddress: deployment.escrow,
  });
}
