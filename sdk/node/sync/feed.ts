import { sleep } from '../../core/time';
import { type Hex, toHex } from '../bytes';
import type { Chain } from '../chain/chain';
import { storedGenesis } from '../chain/open-chain';
import { count } from '../rpc/params';
import { type RpcMethod, defineMethod } from '../rpc/registry';

export interface FeedPage {
  /** With what the port recorded, as `importBlock` takes them. */
  blocks: Hex[];
  /** Of the block before the first one asked for. Null if this node lacks that one too. */
  parentHash: Hex | null;
  head: number;
  safe: number;
  finalized: number;
}

const PAGE_BLOCKS = 256;
const PAGE_BYTES = 2_000_000;
const MAX_WAIT_MS = 10_000;

async function waitForBlock(chain: Chain, ms: number, signal: AbortSignal | undefined): Promise<void> {
  const sealed = new AbortController();
  const stopListening = chain.onBlock(() => sealed.abort());
  await sleep(Math.min(ms, MAX_WAIT_MS), AbortSignal.any([sealed.signal, ...(signal ? [signal] : [])]));
  stopListening();
}

function pageFrom({ blocks, head, finality }: Chain, first: number): FeedPage {
  const page: Hex[] = [];
  const last = Math.min(head.number, first + PAGE_BLOCKS - 1);
  for (let height = first, bytes = 0; height <= last && bytes < PAGE_BYTES; height++) {
    const encoded = blocks.encode(blocks.load(height));
    page.push(toHex(encoded));
    bytes += encoded.length;
  }
  const parentHash = blocks.byHeight(first - 1)?.hash ?? null;
  return { blocks: page, parentHash, head: head.number, safe: finality.safe(), finalized: finality.finalized() };
}

/** What a follower asks. On a private node these are for admins. */
export function feedMethods(chain: Chain): RpcMethod[] {
  const first = count.refine((height) => height > chain.blocks.firstHeight, 'expected a block after the genesis');
  return [
    defineMethod({ name: 'antenna_getGenesis', handler: () => storedGenesis(chain.storage).get() }),
    defineMethod({
      name: 'antenna_getBlocks',
      params: [first, count.default(0)],
      async handler([height, waitMs], { signal }) {
        if (height > chain.head.number) await waitForBlock(chain, waitMs, signal);
        return pageFrom(chain, height);
      },
    }),
  ];
}
