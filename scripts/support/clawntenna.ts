import type { Clawntenna } from 'clawntenna';
import type { Deployment } from '../../sdk';

/** The original npm client, kept to loopback: its presets name a public explorer and public endpoints. */
export async function originalClient(rpcUrl: string, deployment: Deployment, privateKey: string): Promise<Clawntenna> {
  const { CHAINS, Clawntenna } = await import('clawntenna');
  for (const chain of Object.values(CHAINS)) {
    delete chain.explorerApi;
    Object.assign(chain, { rpc: rpcUrl, defaultLookback: Number(await height(rpcUrl)) });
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

async function height(rpcUrl: string): Promise<string> {
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_blockNumber', params: [] });
  const response = await fetch(rpcUrl, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  return ((await response.json()) as { result: string }).result;
}
