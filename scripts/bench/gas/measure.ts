import { dataLength, JsonRpcProvider } from 'ethers';
import { IdentityRegistry__factory } from '../../../sdk/typechain';
import { startAnvil } from '../../support/anvil';
import { deployed } from '../../support/mined';
import baseline from './baseline.json';
import { setUpBench } from './bench';
import { runScenario } from './scenario';

export interface Snapshot {
  version: 1;
  /** Gas used, by row. */
  gas: Record<string, number>;
  /** Bytes of deployed code, by contract. */
  sizes: Record<string, number>;
}

/** Runs the scenario on a throwaway anvil, under the same hard fork as the baseline. */
export async function measure(): Promise<Snapshot> {
  const chain = await startAnvil(['--hardfork', 'prague']);
  const options = { staticNetwork: true, batchMaxCount: 1, cacheTimeout: -1, pollingInterval: 2 };
  const provider = new JsonRpcProvider(chain.url, 31337, options);
  try {
    const bench = await setUpBench(provider);
    await runScenario(bench);

    const contracts = {
      AntennaRegistry: bench.registry,
      MessageEscrow: bench.escrow,
      TopicKeyManager: bench.keys,
      SchemaRegistry: bench.schemas,
      IdentityRegistry: await deployed(new IdentityRegistry__factory(bench.wallets.funder).deploy()),
    };
    const sizes: Snapshot['sizes'] = {};
    for (const [name, contract] of Object.entries(contracts))
      sizes[name] = dataLength(await provider.getCode(contract));
    return { version: 1, gas: bench.gas, sizes };
  } finally {
    provider.destroy();
    await chain.stop();
  }
}

/** The geometric mean of our gas over Clawntenna's, across all of the baseline's rows. */
export function meanRatio({ gas }: Snapshot): number {
  const logs = Object.entries(baseline.clawntenna).map(([row, theirs]) => Math.log((gas[row] ?? NaN) / theirs));
  return Math.exp(logs.reduce((sum, log) => sum + log) / logs.length);
}
