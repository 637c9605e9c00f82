import { toQuantity } from '../../bytes';
import type { Chain } from '../../chain/chain';
import type { LogCriteria } from '../../chain/log-index';
import { type FoundLog, type LogPage, findLogs } from '../../chain/logs';
import { RpcCode, RpcError, invalidParams, refused } from '../../errors';
import { type Backend, heightOf } from '../backend';
import { type Json, formatLog } from '../format';
import { type LogFilter, logFilter } from '../params';
import { type RpcContext, type RpcMethod, defineMethod } from '../registry';

export function logPage(
  { chain, limits }: Backend,
  { addresses, topics }: LogCriteria,
  [fromHeight, toHeight]: [number, number],
  { signal, viewer }: RpcContext,
): Promise<LogPage> {
  const bounds = { maxLogs: limits.logResults, maxBytes: limits.responseBytes };
  // Otherwise, where a page ends would tell a user of a private node where hidden logs are.
  const admits = viewer && ((found: FoundLog) => viewer.seesLog(formatLog(found)));
  return findLogs(chain, { addresses, topics, fromHeight, toHeight, ...bounds, signal, admits });
}

function rangeOf(chain: Chain, { blockHash, fromBlock = 'latest', toBlock = 'latest' }: LogFilter): [number, number] {
  if (blockHash) {
    const block = chain.blocks.byHash(blockHash);
    if (!block) throw refused('unknown block');
    return [block.number, block.number];
  }
  const [from, to] = [heightOf(chain, fromBlock), heightOf(chain, toBlock)];
  if (from > to) throw invalidParams('invalid block range params');
  if (to > chain.head.number) throw invalidParams('block range extends beyond current head block');
  return [from, to];
}

export async function getLogs(backend: Backend, filter: LogFilter, context: RpcContext): Promise<Json[]> {
  const range = rangeOf(backend.chain, filter);
  const { logs, toHeight } = await logPage(backend, filter, range, context);
  if (toHeight === range[1]) return logs.map(formatLog);

  // Hosted endpoints word it so, and indexers read the range out of it.
  const [from, to] = [toQuantity(range[0]), toQuantity(toHeight)];
  const { logResults, responseBytes } = backend.limits;
  const limit = `${logResults} results or ${responseBytes} bytes`;
  const message = `query returned more than ${limit}. Try with this block range [${from}, ${to}].`;
  throw new RpcError(RpcCode.LimitExceeded, message, { from, to, limit: logResults });
}

export function logMethods(backend: Backend): RpcMethod[] {
  return [
    defineMethod({
      name: 'eth_getLogs',
      params: [logFilter],
      handler: ([filter], context) => getLogs(backend, filter, context),
    }),
  ];
}
