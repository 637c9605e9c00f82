import { toInteger } from '../core/inputs';
import type { Rpc } from './rpc';

/** On an appchain: sealed by the sequencer; under an anchor; and under one that the settlement chain has confirmed. */
export type Finality = 'soft' | 'anchored' | 'finalized';

/** A block number, or something that has one, such as a message. */
export type InBlock = number | { blockNumber: number };

/** Goes by the `safe` and `finalized` tags, so it works on other chains too. */
export async function finalityOf(rpc: Rpc, block: InBlock): Promise<Finality> {
  const number = toInteger(typeof block === 'object' ? block.blockNumber : block, 'block number', 0);
  const reaches = async (tag: string): Promise<boolean> =>
    Number((await rpc('eth_getBlockByNumber', tag, false))?.number) >= number;
  const [isSafe, isFinalized] = await Promise.all([reaches('safe'), reaches('finalized')]);
  return isFinalized ? 'finalized' : isSafe ? 'anchored' : 'soft';
}
