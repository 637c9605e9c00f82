import { RLP } from '@ethereumjs/rlp';
import { z } from 'zod';
import { type Hex, keccak, toHex, toQuantity } from '../../bytes';
import type { TransactionPosition } from '../../chain/block-store';
import type { StoredBlock } from '../../chain/records';
import { encodeReceipt } from '../../execution/receipt';
import { pacer } from '../../pacing';
import { type Backend, findBlock, requireBlock } from '../backend';
import { type Json, formatBlock, formatMinedTransaction, formatPendingBlock, formatReceipt } from '../format';
import { type BlockRef, blockRef, blockTag, hash, index } from '../params';
import { type RpcMethod, defineMethod } from '../registry';

const withTransactions = z.boolean().default(false);
const hashRef = hash.transform((value): BlockRef => ({ hash: value }));

export function blockMethods({ chain, clock }: Backend): RpcMethod[] {
  const { blocks } = chain;

  async function mapTransactions<Item>(block: StoredBlock, toItem: (at: TransactionPosition) => Item): Promise<Item[]> {
    const [items, pace] = [[] as Item[], pacer()];
    for (const position of blocks.positions(block)) {
      items.push(toItem(position));
      await pace();
    }
    return items;
  }

  async function getBlock([ref, full]: [BlockRef, boolean]): Promise<Json | undefined> {
    if (ref === 'pending') return formatPendingBlock(clock.nextHeader());
    const block = findBlock(chain, ref);
    const show = (position: TransactionPosition): Json | Hex =>
      full ? formatMinedTransaction(blocks, position) : toHex(keccak(blocks.transaction(position)));
    return block && formatBlock(block, await mapTransactions(block, show));
  }

  function transactionCount([ref]: [BlockRef]): Hex | undefined {
    const block = findBlock(chain, ref);
    return block && toQuantity(ref === 'pending' ? 0 : block.transactionCount);
  }

  function uncleCount([ref]: [BlockRef]): Hex | undefined {
    const block = findBlock(chain, ref);
    return block && toQuantity(block.parts.uncles.length);
  }

  function transactionAt([ref, at]: [BlockRef, number]): Json | undefined {
    const block = ref === 'pending' ? undefined : findBlock(chain, ref);
    return block && at < block.transactionCount ? formatMinedTransaction(blocks, { block, index: at }) : undefined;
  }

  return [
    defineMethod({ name: 'eth_blockNumber', handler: () => toQuantity(chain.head.number) }),
    defineMethod({ name: 'eth_getBlockByNumber', params: [blockTag, withTransactions], handler: getBlock }),
    defineMethod({ name: 'eth_getBlockByHash', params: [hashRef, withTransactions], handler: getBlock }),
    defineMethod({ name: 'eth_getBlockTransactionCountByNumber', params: [blockTag], handler: transactionCount }),
    defineMethod({ name: 'eth_getBlockTransactionCountByHash', params: [hashRef], handler: transactionCount }),
    defineMethod({ name: 'eth_getUncleCountByBlockNumber', params: [blockTag], handler: uncleCount }),
    defineMethod({ name: 'eth_getUncleCountByBlockHash', params: [hashRef], handler: uncleCount }),
    defineMethod({
      name: 'eth_getTransactionByBlockNumberAndIndex',
      params: [blockTag, index],
      handler: transactionAt,
    }),
    defineMethod({ name: 'eth_getTransactionByBlockHashAndIndex', params: [hashRef, index], handler: transactionAt }),
    defineMethod({
      name: 'eth_getBlockReceipts',
      params: [blockRef],
      handler([ref]) {
        if (ref === 'pending') return [];
        const block = findBlock(chain, ref);
        return block && mapTransactions(block, (position) => formatReceipt(blocks, position));
      },
    }),
    defineMethod({
      name: 'debug_getRawHeader',
      params: [blockRef],
      handler: ([ref]) => toHex(RLP.encode(requireBlock(chain, ref).parts.header)),
    }),
    defineMethod({
      name: 'debug_getRawBlock',
      params: [blockRef],
      handler: ([ref]) => toHex(blocks.encode(requireBlock(chain, ref), { withSidecar: false })),
    }),
    defineMethod({
      name: 'debug_getRawReceipts',
      params: [blockRef],
      handler: ([ref]) =>
        mapTransactions(requireBlock(chain, ref), (position) => toHex(encodeReceipt(blocks.receipt(position)))),
    }),
  ];
}
