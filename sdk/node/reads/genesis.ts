import { invalidInput } from '../../core/errors';
import { toAddress } from '../../core/inputs';
import { DEFAULT_CHAIN_ID, type GenesisInput, parseGenesis } from '../chain/genesis';
import { predeploy } from '../chain/predeploy';
import type { NodeOptions } from '../types';

export const PREDEPLOYS = {
  port: '0x0000000000000000000000000000000000000042',
  proxyFactory: '0x0000000000000000000000000000000000000043',
  create2Factory: '0x0000000000000000000000000000000000000044',
  multicall: '0x0000000000000000000000000000000000000045',
  cloneFactory: '0x0000000000000000000000000000000000000046',
} as const;

/** Another address for any of them, or false to leave it out. */
export type PredeployOptions = { [Name in keyof typeof PREDEPLOYS]?: string | false | undefined };

/** Ethereum's own precompiles lie below 0x20, and at 0x100. */
const isPrecompile = (address: string): boolean => BigInt(address) < 0x20n || BigInt(address) === 0x100n;

/** Never run. It is there for compilers and tools that will not call an address with no code. */
const PORT_CODE = '0xfe';

function placesOf(genesis: GenesisInput, options: PredeployOptions): Partial<Record<keyof typeof PREDEPLOYS, string>> {
  const taken = new Set(Object.keys(parseGenesis(genesis).alloc));
  const places = Object.entries(PREDEPLOYS).flatMap(([name, usual]) => {
    const given = options[name as keyof typeof PREDEPLOYS] ?? usual;
    if (given === false) return [];
    const address = toAddress(given, `${name} address`).toLowerCase();
    if (taken.has(address) || isPrecompile(address)) {
      throw invalidInput(
        `The address ${address} is taken, so the ${name} cannot go there.`,
        'Move it, or leave it out.',
      );
    }
    taken.add(address);
    return [[name, address] as const];
  });
  return Object.fromEntries(places);
}

/** Adds the settlement port and the utility contracts to a genesis. */
export async function withPredeploys(genesis: GenesisInput, options: PredeployOptions = {}): Promise<GenesisInput> {
  const bindings = await import('../../typechain/index.js');
  const { port, proxyFactory, create2Factory, multicall, cloneFactory } = placesOf(genesis, options);
  const settlementPort = port ?? genesis.config.settlementPort;
  if (proxyFactory && !settlementPort) {
    throw invalidInput('The factory of forwarding proxies needs the port.', 'Keep both, or leave both out.');
  }

  const proxies = new bindings.SettlementForwardingProxyFactory__factory();
  const accounts = [
    port && { [port]: { nonce: 1, code: PORT_CODE } },
    proxyFactory && (await predeploy(proxyFactory, (await proxies.getDeployTransaction(settlementPort ?? '')).data)),
    create2Factory && (await predeploy(create2Factory, bindings.Create2Factory__factory.bytecode)),
    multicall && (await predeploy(multicall, bindings.Multicall__factory.bytecode)),
    cloneFactory && (await predeploy(cloneFactory, bindings.MinimalProxyFactory__factory.bytecode)),
  ];
  const alloc = Object.assign({}, genesis.alloc, ...accounts) as GenesisInput['alloc'];
  return { ...genesis, config: { ...genesis.config, settlementPort }, alloc };
}

/** A new chain that has a settlement chain, and was given no genesis, starts with all of them. */
export function genesisOf({
  genesis,
  settlement,
  fork,
  chainId = DEFAULT_CHAIN_ID,
  gasFree,
}: NodeOptions): NodeOptions['genesis'] {
  if (genesis !== undefined || !settlement || fork) return genesis;
  return () => withPredeploys({ config: { chainId, zeroBaseFee: gasFree } });
}
