import { ESCROW_ABI, KEY_MANAGER_ABI, REGISTRY_ABI, SCHEMA_REGISTRY_ABI } from 'clawntenna';
import { Interface, Transaction } from 'ethers';
import type { Interceptor } from '../../scripts/support/rpc-proxy';
import type { Deployment } from '../../sdk';

const REVERTED = { error: { code: 3, message: 'execution reverted', data: '0x' } };

/** Makes our contracts look like Clawntenna's: whatever its client's ABI lacks reverts, and is never logged. */
export function asOriginalContracts(deployment: Deployment): Interceptor {
  const abis = new Map(
    Object.entries({
      registry: REGISTRY_ABI,
      keyManager: KEY_MANAGER_ABI,
      schemaRegistry: SCHEMA_REGISTRY_ABI,
      escrow: ESCROW_ABI,
    }).map(([name, abi]) => [deployment[name].toLowerCase(), new Interface(abi)]),
  );
  const lacks = ({ to, data }) => abis.get(to?.toLowerCase())?.getFunction(data.slice(0, 10)) === null;
  const isLogged = ({ address, topics }) => abis.get(address.toLowerCase())?.getEvent(topics[0]) !== null;

  return async ({ method, params: [first] }, forward) => {
    if (['eth_call', 'eth_estimateGas'].includes(method) && lacks(first)) return REVERTED;
    if (method === 'eth_sendRawTransaction' && lacks(Transaction.from(first))) return REVERTED;
    const reply = await forward();
    return method === 'eth_getLogs' && reply.result ? { result: reply.result.filter(isLogged) } : reply;
  };
}
