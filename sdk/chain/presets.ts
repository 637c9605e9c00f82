import type { Addresses } from '../core/deployment';
import { AntennaError, invalidInput } from '../core/errors';
import { closest, quote } from '../core/text';

export interface ChainPreset {
  name: string;
  rpcUrl: string;
  /** Absent for `local`, which is whatever chain runs on that port. */
  chainId?: number;
  /** Clawntenna's contracts: third-party and upgradeable, not Antenna's. */
  addresses?: Addresses;
}

const MAINNET_IDENTITIES = '0x8004A169FB4a3325136EB29fA0ceB6D2e539a432';

export const CHAINS: readonly ChainPreset[] = [
  { name: 'local', rpcUrl: 'http://127.0.0.1:8545' },
  {
    name: 'base',
    chainId: 8453,
    rpcUrl: 'https://base.publicnode.com',
    addresses: {
      registry: '0x5fF6BF04F1B5A78ae884D977a3C80A0D8E2072bF',
      keyManager: '0xdc302ff43a34F6aEa19426D60C9D150e0661E4f4',
      schemaRegistry: '0x5c11d2eA4470eD9025D810A21a885FE16dC987Bd',
      escrow: '0x04eC9a25C942192834F447eC9192831B56Ae2D7D',
      identityRegistry: MAINNET_IDENTITIES,
    },
  },
  {
    name: 'avalanche',
    chainId: 43114,
    rpcUrl: 'https://api.avax.network/ext/bc/C/rpc',
    addresses: {
      registry: '0x3Ca2FF0bD1b3633513299EB5d3e2d63e058b0713',
      keyManager: '0x5a5ea9D408FBA984fFf6e243Dcc71ff6E00C73E4',
      schemaRegistry: '0x23D96e610E8E3DA5341a75B77F1BFF7EA9c3A62B',
      escrow: '0x4068245c35a498Da4336aD1Ab0Fb71ef534bfd03',
      identityRegistry: MAINNET_IDENTITIES,
    },
  },
  {
    name: 'base-sepolia',
    chainId: 84532,
    rpcUrl: 'https://sepolia.base.org',
    addresses: {
      registry: '0xf39b193aedC1Ec9FD6C5ccc24fBAe58ba9f52413',
      keyManager: '0x5562B553a876CBdc8AA4B3fb0687f22760F4759e',
      schemaRegistry: '0xB7eB50e9058198b99b5b2589E6D70b2d99d5440a',
      escrow: '0x74e376C53f4afd5Cd32a77dDc627f477FcFC2333',
      identityRegistry: '0x8004AA63c570c570eBF15376c0dB199918BFe9Fb',
    },
  },
];

/** `base-sepolia`, `baseSepolia` and `Base Sepolia` are one name. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

export function findChain(nameOrId: string | number, chains = CHAINS): ChainPreset | undefined {
  const wanted = plainName(String(nameOrId));
  return chains.find(({ name, chainId }) => plainName(name) === wanted || chainId?.toString() === wanted);
}

/** A built-in chain, by name or id. */
export function getChain(nameOrId: string | number, chains = CHAINS): ChainPreset {
  const chain = findChain(nameOrId, chains);
  if (chain) return chain;
  const names = chains.map(({ name }) => name);
  const guess = closest(String(nameOrId), names);
  throw invalidInput(
    `There is no chain named ${quote(nameOrId)}.`,
    guess ? `Did you mean ${guess}?` : `Use one of ${names.join(', ')}, or give an RPC URL.`,
  );
}

export function wrongChain(expected: string, expectedId: number, actualId: number): AntennaError {
  return new AntennaError('WRONG_CHAIN', `The endpoint serves chain ${actualId}, but ${expected} is ${expectedId}.`, {
    hint: 'Check the RPC URL and the chain.',
  });
}
