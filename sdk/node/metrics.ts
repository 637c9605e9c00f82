import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { RpcCode, RpcError } from './errors';
import type { Backend } from './rpc/backend';
import type { RpcLayer } from './rpc/dispatcher';
import type { RpcRegistry } from './rpc/registry';

const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

/** A registry of the node's own, so that one process can run several. */
export function chainMetrics({ chain, pool }: Backend): Registry {
  const registry = new Registry();
  const registers = [registry];
  const gauge = (name: string, help: string, read: () => number): void => {
    const metric: Gauge = new Gauge({ name, help, registers, collect: () => metric.set(read()) });
  };
  gauge('antenna_block_height', 'The number of the head block.', () => chain.head.number);
  gauge('antenna_block_timestamp_seconds', 'The time of the head block.', () => Number(chain.head.timestamp));
  gauge('antenna_pool_transactions', 'Transactions that wait for a block.', () => pool.size);
  gauge('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss());

  const transactions = new Counter({
    name: 'antenna_transactions_total',
    help: 'Transactions in new blocks.',
    registers,
  });
  const gas = new Counter({ name: 'antenna_gas_used_total', help: 'Gas used by new blocks.', registers });
  chain.onBlock(({ receipts }) => {
    transactions.inc(receipts.length);
    gas.inc(Number(receipts.at(-1)?.cumulativeGasUsed ?? 0));
  });
  return registry;
}

/** Counts calls, errors and latency for each method. */
export function metricsLayer(registry: Registry, methods: RpcRegistry): RpcLayer {
  const byMethod = { labelNames: ['method'], registers: [registry] };
  const calls = new Counter({ name: 'antenna_rpc_calls_total', help: 'JSON-RPC calls.', ...byMethod });
  const errors = new Counter({
    name: 'antenna_rpc_errors_total',
    help: 'JSON-RPC calls that failed.',
    ...byMethod,
    labelNames: ['method', 'code'],
  });
  const latency = new Histogram({
    name: 'antenna_rpc_duration_seconds',
    help: 'How long JSON-RPC calls took.',
    buckets: SECONDS,
    ...byMethod,
  });

  return async (call, next) => {
    // Names that clients make up must not each become a series.
    const method = methods.get(call.method) ? call.method : 'unknown';
    const start = performance.now();
    calls.inc({ method });
    try {
      return await next(call);
    } catch (error) {
      errors.inc({ method, code: error instanceof RpcError ? error.rpcCode : RpcCode.Internal });
      throw error;
    } finally {
      latency.observe({ method }, (performance.now() - start) / 1000);
    }
  };
}
