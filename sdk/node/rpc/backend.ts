import type { Chain } from '../chain/chain';
import type { StoredBlock } from '../chain/records';
import { refused } from '../errors';
import type { Limits } from '../limits';
import type { Pool } from '../pool/pool';
import type { Clock } from '../producer/clock';
import type { Producer } from '../producer/producer';
import type { Simulator } from '../simulation/simulator';
import type { BlockRef, BlockTag } from './params';

/** The parts of a node that methods work with. */
export interface Backend {
  readonly chain: Chain;
  readonly pool: Pool;
  readonly producer: Producer;
  readonly simulator: Simulator;
  readonly clock: Clock;
  readonly limits: Limits;
}

export function heightOf(chain: Chain, tag: BlockTag): number {
  switch (tag) {
    case 'latest':
    case 'pending':
      return chain.head.number;
    case 'earliest':
      return 0;
    case 'safe':
    case 'finalized':
      return chain.finality[tag]();
    default:
      return tag;
  }
}

export function findBlock(chain: Chain, ref: BlockRef): StoredBlock | undefined {
  return typeof ref === 'object' ? chain.blocks.byHash(ref.hash) : chain.blocks.byHeight(heightOf(chain, ref));
}

export function requireBlock(chain: Chain, ref: BlockRef = 'latest'): StoredBlock {
  const block = findBlock(chain, ref);
  if (!block) throw refused(typeof ref === 'object' ? 'header for hash not found' : 'header not found');
  return block;
}
