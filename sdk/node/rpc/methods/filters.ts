import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { createLock } from '../../../core/async';
import { type Hex, toBigInt, toQuantity } from '../../bytes';
import { invalidParams, limitExceeded, refused } from '../../errors';
import { type Backend, heightOf } from '../backend';
import { formatLog } from '../format';
import { type LogFilter, logFilter } from '../params';
import { type RpcContext, type RpcMethod, defineMethod } from '../registry';
import { getLogs, logPage } from './logs';

/** A filter is a cursor, not a buffer: one that nobody polls costs nothing, and a slow poller misses nothing. */
interface Filter {
  changes(context: RpcContext): unknown[] | Promise<unknown[]>;
  logs?: LogFilter;
}

export const newId = (): Hex => toQuantity(toBigInt(randomBytes(16)));

function blockFilter({ chain, limits }: Backend): Filter {
  let seen = chain.head.number;
  return {
    changes() {
      const length = Math.min(chain.head.number - seen, limits.logResults);
      return Array.from({ length }, () => chain.blocks.load(++seen).hash);
    },
  };
}

function logsFilter(backend: Backend, filter: LogFilter): Filter {
  const { chain } = backend;
  const { fromBlock, toBlock = 'latest', blockHash } = filter;
  if (blockHash) throw invalidParams('a filter follows new blocks, so it takes no blockHash');
  if (typeof fromBlock === 'number' && typeof toBlock === 'number' && fromBlock > toBlock) {
    throw invalidParams('invalid block range params');
  }

  const reach = (): number => Math.min(chain.head.number, heightOf(chain, toBlock));
  let seen = Math.max(reach(), typeof fromBlock === 'number' ? fromBlock - 1 : 0);
  const polls = createLock();
  return {
    logs: filter,
    changes: (context) =>
      polls(async () => {
        if (reach() <= seen) return [];
        const page = await logPage(backend, filter, [seen + 1, reach()], context);
        seen = page.toHeight;
        return page.logs.map(formatLog);
      }),
  };
}

/** Returns a maker of filters over one shared list of the latest transactions to enter the pool. */
function pendingFilters({ pool, limits }: Backend): () => Filter {
  const recent: Hex[] = [];
  let forgotten = 0;
  pool.onReady(({ hash }) => {
    if (recent.push(hash) >= 2 * limits.logResults) forgotten += recent.splice(0, limits.logResults).length;
  });
  return () => {
    let seen = forgotten + recent.length;
    return {
      changes() {
        const hashes = recent.slice(Math.max(0, seen - forgotten));
        seen = forgotten + recent.length;
        return hashes;
      },
    };
  };
}

export function filterMethods(backend: Backend): RpcMethod[] {
  const { filters: maxFilters, filterIdleMs } = backend.limits;
  const installed = new Map<string, { filter: Filter; usedAt: number }>();
  const pendingFilter = pendingFilters(backend);
  const isIdle = ({ usedAt }: { usedAt: number }): boolean => Date.now() - usedAt > filterIdleMs;

  function install(filter: Filter): Hex {
    for (const [id, entry] of installed) if (isIdle(entry)) installed.delete(id);
    if (installed.size >= maxFilters) throw limitExceeded(`too many filters: the limit is ${maxFilters}`);
    const id = newId();
    installed.set(id, { filter, usedAt: Date.now() });
    return id;
  }

  function use(id: string): Filter {
    const entry = installed.get(id);
    if (!entry || isIdle(entry)) throw refused('filter not found');
    entry.usedAt = Date.now();
    return entry.filter;
  }

  return [
    defineMethod({
      name: 'eth_newFilter',
      params: [logFilter],
      handler: ([filter]) => install(logsFilter(backend, filter)),
    }),
    defineMethod({ name: 'eth_newBlockFilter', handler: () => install(blockFilter(backend)) }),
    defineMethod({ name: 'eth_newPendingTransactionFilter', handler: () => install(pendingFilter()) }),
    defineMethod({
      name: 'eth_getFilterChanges',
      params: [z.string()],
      handler: ([id], context) => use(id).changes(context),
    }),
    defineMethod({
      name: 'eth_getFilterLogs',
      params: [z.string()],
      handler([id], context) {
        const { logs } = use(id);
        if (!logs) throw refused('filter not found');
        return getLogs(backend, logs, context);
      },
    }),
    defineMethod({ name: 'eth_uninstallFilter', params: [z.string()], handler: ([id]) => installed.delete(id) }),
  ];
}
