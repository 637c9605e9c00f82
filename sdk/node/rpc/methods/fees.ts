import { z } from 'zod';
import { type Hex, toQuantity } from '../../bytes';
import type { Chain } from '../../chain/chain';
import type { StoredBlock } from '../../chain/records';
import { refused } from '../../errors';
import { pacer } from '../../pacing';
import { type Backend, heightOf } from '../backend';
import type { Json } from '../format';
import { blockTag, count } from '../params';
import { type RpcMethod, defineMethod } from '../registry';

/** geth's smallest suggestion. There is no competition for a sequencer's blocks until they fill. */
const SUGGESTED_TIP = 1_000_000n;
const MAX_HISTORY_BLOCKS = 1024;

const percentiles = z
  .array(z.number().min(0).max(100))
  .max(100)
  .refine((list) => list.every((value, at) => value >= (list[at - 1] ?? 0)), 'reward percentiles must rise');

export function suggestedFees(chain: Chain): { baseFee: bigint; tip: bigint } {
  return { baseFee: chain.baseFeeAfter(chain.head) ?? 0n, tip: chain.rules.gasFree ? 0n : SUGGESTED_TIP };
}

/** The tips that were paid at these percentiles of a block's gas. */
function rewards({ blocks }: Chain, block: StoredBlock, wanted: number[]): Hex[] {
  const { baseFeePerGas = 0n, gasUsed } = block.header;
  const paid = blocks.positions(block).map((position) => blocks.receipt(position));
  paid.sort((a, b) => Number(a.effectiveGasPrice - b.effectiveGasPrice));
  let gas = 0;
  const steps = paid.map((receipt) => ({ upTo: (gas += Number(receipt.gasUsed)), price: receipt.effectiveGasPrice }));
  return wanted.map((percent) => {
    const step = steps.find(({ upTo }) => upTo >= Math.floor((Number(gasUsed) * percent) / 100));
    return toQuantity(step ? step.price - baseFeePerGas : 0n);
  });
}

async function feeHistory(chain: Chain, length: number, newest: number, wanted: number[]): Promise<Json> {
  const last = chain.blocks.byHeight(newest);
  if (!last) throw refused(`request beyond head block: requested ${newest}, head ${chain.head.number}`);
  if (length === 0) return { oldestBlock: '0x0', gasUsedRatio: null };

  const oldest = Math.max(chain.blocks.firstHeight, newest + 1 - Math.min(length, MAX_HISTORY_BLOCKS));
  const span = Array.from({ length: newest + 1 - oldest }, (_, offset) => chain.blocks.load(oldest + offset));
  const [reward, pace] = [[] as Hex[][], pacer()];
  for (const block of wanted.length > 0 ? span : []) {
    reward.push(rewards(chain, block, wanted));
    await pace();
  }

  const headers = span.map(({ header }) => header);
  const blobFees = headers.map((header) => (header.excessBlobGas === undefined ? 0n : header.getBlobGasPrice()));
  const nextBlobFee =
    last.header.excessBlobGas === undefined ? 0n : last.header.calcNextBlobGasPrice(last.header.common);
  return {
    oldestBlock: toQuantity(oldest),
    reward: wanted.length > 0 ? reward : undefined,
    baseFeePerGas: [...headers.map((header) => header.baseFeePerGas), chain.baseFeeAfter(last)].map((fee) =>
      toQuantity(fee ?? 0n),
    ),
    gasUsedRatio: headers.map(({ gasUsed, gasLimit }) => Number(gasUsed) / Number(gasLimit)),
    baseFeePerBlobGas: [...blobFees, nextBlobFee].map(toQuantity),
    blobGasUsedRatio: headers.map(({ blobGasUsed, common }) =>
      blobGasUsed ? Number(blobGasUsed) / Number(common.getBlobGasSchedule().maxBlobGasPerBlock) : 0,
    ),
  };
}

export function feeMethods({ chain, clock }: Backend): RpcMethod[] {
  return [
    defineMethod({
      name: 'eth_gasPrice',
      handler() {
        const { baseFee, tip } = suggestedFees(chain);
        // An eighth is the most that one block can add, and one may be sealed before the transaction arrives.
        return toQuantity(baseFee + baseFee / 8n + tip);
      },
    }),
    defineMethod({ name: 'eth_maxPriorityFeePerGas', handler: () => toQuantity(suggestedFees(chain).tip) }),
    defineMethod({
      name: 'eth_blobBaseFee',
      handler() {
        const header = clock.nextHeader();
        return header.excessBlobGas === undefined ? undefined : toQuantity(header.getBlobGasPrice());
      },
    }),
    defineMethod({
      name: 'eth_feeHistory',
      params: [count, blockTag, percentiles.default([])],
      handler: ([length, newest, wanted]) => feeHistory(chain, length, heightOf(chain, newest), wanted),
    }),
  ];
}
