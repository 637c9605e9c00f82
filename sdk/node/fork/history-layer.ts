import { isRecord } from '../../core/text';
import { toQuantity } from '../bytes';
import type { Chain } from '../chain/chain';
import { heightOf } from '../rpc/backend';
import type { RpcCall, RpcLayer } from '../rpc/dispatcher';
import { type BlockRef, blockRef, logFilter } from '../rpc/params';
import type { ForkedChain } from './forked-chain';

/** Methods about a block's contents, which come first among their parameters. */
const ABOUT_BLOCK =
  /^(eth_getBlockBy|eth_getBlockReceipts|eth_getBlockTransactionCount|eth_getTransactionByBlock|eth_getUncle|debug_getRaw(Block|Header|Receipts))/;
const ABOUT_TRANSACTION = ['eth_getTransactionByHash', 'eth_getTransactionReceipt'];
/** Methods about a block's state, and where they name it. */
const ABOUT_STATE = new Map([
  ['eth_getBalance', 1],
  ['eth_getTransactionCount', 1],
  ['eth_getCode', 1],
  ['eth_getStorageAt', 2],
  ['eth_call', 1],
  ['eth_estimateGas', 1],
]);

type Next = (call: RpcCall) => Promise<unknown>;

/** Sends questions about blocks up to the fork to the chain that has them, and hides what it has sealed since. */
export function historyLayer(chain: Chain, fork: ForkedChain): RpcLayer {
  const { upstream } = fork;
  const isInherited = (height: unknown): boolean => typeof height === 'string' && Number(height) <= fork.height;

  async function heightAt(ref: BlockRef): Promise<number> {
    if (typeof ref !== 'object') return ref === 'pending' ? Infinity : heightOf(chain, ref);
    const local = chain.blocks.byHash(ref.hash);
    if (local) return local.number;
    const remote = await upstream.request('eth_getBlockByHash', [ref.hash, false]);
    return isRecord(remote) && isInherited(remote.number) ? Number(remote.number) : Infinity;
  }

  async function byBlock(call: RpcCall, next: Next, position: number, lastRemote: number): Promise<unknown> {
    const ref = blockRef.safeParse(call.params[position]).data;
    const height = ref === undefined ? Infinity : await heightAt(ref);
    if (height > lastRemote) return next(call);
    // A tag means something else there.
    return upstream.request(
      call.method,
      typeof ref === 'string' ? call.params.with(position, toQuantity(height)) : call.params,
    );
  }

  async function byTransaction(call: RpcCall, next: Next): Promise<unknown> {
    const local = await next(call);
    if (local) return local;
    const remote = await upstream.request(call.method, call.params);
    return isRecord(remote) && isInherited(remote.blockNumber) ? remote : undefined;
  }

  async function logs(call: RpcCall, next: Next): Promise<unknown> {
    const [given] = call.params;
    const filter = logFilter.safeParse(given).data;
    if (!filter || !isRecord(given)) return next(call);
    if (filter.blockHash) {
      return (await heightAt({ hash: filter.blockHash })) > fork.height
        ? next(call)
        : upstream.request(call.method, [given]);
    }
    const [from, to] = [heightOf(chain, filter.fromBlock ?? 'latest'), heightOf(chain, filter.toBlock ?? 'latest')];
    const local = (await next(call)) as unknown[];
    if (from > fork.height) return local;
    const range = { fromBlock: toQuantity(from), toBlock: toQuantity(Math.min(to, fork.height)) };
    const remote = await upstream.request(call.method, [{ ...given, ...range }]);
    if (!Array.isArray(remote)) throw upstream.unavailable(call.method, 'the reply has no usable result');
    return [...(remote as unknown[]), ...local];
  }

  return (call, next) => {
    if (ABOUT_BLOCK.test(call.method)) return byBlock(call, next, 0, fork.height);
    if (ABOUT_TRANSACTION.includes(call.method)) return byTransaction(call, next);
    if (call.method === 'eth_getLogs') return logs(call, next);
    // The state at the fork block is read here, where it has the genesis's accounts on top.
    const position = ABOUT_STATE.get(call.method);
    return position === undefined ? next(call) : byBlock(call, next, position, fork.height - 1);
  };
}
