import { type Finality, finalityOf, type InBlock } from '../chain/finality';
import type { Context } from './context';

/** Whether a message, or a block, is `soft`, `anchored` or `finalized`. */
export function getFinality({ rpc }: Context, message: InBlock): Promise<Finality> {
  return finalityOf(rpc, message);
}
