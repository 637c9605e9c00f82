import { createHash, timingSafeEqual } from 'node:crypto';
import { RLP } from '@ethereumjs/rlp';
import { type BlockProof, PROOF_HEADER, type TransactionProof } from '../../appchain/proof-format';
import { isLoopback, toRpcUrl } from '../../chain/http';
import { demand } from '../auth/caller';
import type { Hex } from '../bytes';
import { refused } from '../errors';
import { encodeReceipt } from '../execution/receipt';
import { count, hash } from '../rpc/params';
import { type RpcContext, type RpcMethod, defineMethod } from '../rpc/registry';
import { Trie } from '../state/trie';
import type { AntennaNode, NodeOptions } from '../types';
import type { Anchoring } from './anchoring';

const height = count.refine((value) => value > 0, 'expected a block number from 1 up');
const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

async function proveBlock(anchoring: Anchoring, number: number): Promise<BlockProof | undefined> {
  const anchor = anchoring.get(number);
  if (anchor?.status !== 'Confirmed') return undefined;
  const { chainId, contract } = anchoring.status();
  const tree = await anchoring.history.tree(anchor.firstBlock, anchor.blockNumber);
  return {
    ...PROOF_HEADER,
    chainId,
    anchor: { chainId: contract.chainId ?? 0, address: contract.address.toLowerCase() },
    block: anchoring.history.rootsOf(number),
    historyProof: tree.prove(number - anchor.firstBlock),
  };
}

/** Of the block's other transactions and receipts, it shows only hashes. */
async function proveTransaction(
  { chain: { blocks } }: AntennaNode,
  anchoring: Anchoring,
  txHash: Hex,
  { viewer }: RpcContext,
): Promise<TransactionProof | undefined> {
  const position = blocks.find(txHash);
  if (!position || (viewer && !viewer.is(blocks.receipt(position).from))) return undefined;
  const history = await proveBlock(anchoring, position.block.number);
  if (!history) return undefined;

  const [all, key] = [blocks.positions(position.block), RLP.encode(position.index)];
  return {
    ...history,
    kind: 'transaction',
    txHash,
    index: position.index,
    transactionProof: Trie.ofList(all.map((each) => blocks.transaction(each))).prove(key),
    receiptProof: Trie.ofList(all.map((each) => encodeReceipt(blocks.receipt(each)))).prove(key),
  };
}

/** An anchor costs the sequencer money, so outside dev mode it takes an admin's token or the force token. */
function mayForce({ dev, settlement }: NodeOptions, { transport, caller, headers }: RpcContext): boolean {
  if (dev || transport === 'internal' || caller?.role === 'admin') return true;
  const token = settlement?.forceToken;
  return token !== undefined && timingSafeEqual(digest(headers.authorization ?? ''), digest(`Bearer ${token}`));
}

/** @param all The settlement chain's first. */
export function anchorMethods(node: AntennaNode, options: NodeOptions, all: [Anchoring, ...Anchoring[]]): RpcMethod[] {
  const [main] = all;
  const on = (chainId: number | undefined): Anchoring => {
    if (chainId === undefined) return main;
    const found = all.find((each) => (each.status().contract.chainId ?? chainId) === chainId);
    if (found) return found;
    throw refused(`this chain is not anchored to chain ${chainId}`);
  };
  const url = options.dev ? options.settlement?.rpcUrl : undefined;
  const settlementUrl = url?.startsWith('http') && isLoopback(toRpcUrl(url)) ? toRpcUrl(url).origin : undefined;

  return [
    defineMethod({
      name: 'antenna_anchorStatus',
      access: 'anyone',
      params: [count.optional()],
      handler: ([chainId]) => ({ ...on(chainId).status(), ...(on(chainId) === main && { settlementUrl }) }),
    }),
    defineMethod({
      name: 'antenna_getAnchor',
      access: 'anyone',
      params: [height, count.optional()],
      handler: ([block, chainId]) => on(chainId).get(block),
    }),
    defineMethod({
      name: 'antenna_forceAnchor',
      access: options.dev ? 'user' : 'admin',
      params: [height.optional(), count.optional()],
      handler([block, chainId], context) {
        demand(mayForce(options, context));
        return on(chainId).force(block);
      },
    }),
    defineMethod({
      name: 'antenna_proveBlock',
      access: 'user',
      params: [height],
      handler: ([block]) => proveBlock(main, block),
    }),
    defineMethod({
      name: 'antenna_proveTransaction',
      access: 'user',
      params: [hash],
      handler: ([txHash], context) => proveTransaction(node, main, txHash, context),
    }),
  ];
}
