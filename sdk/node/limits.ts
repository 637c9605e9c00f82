const KIB = 1024;
const MIB = 1024 * KIB;

/** Every bound on what a client can ask of the node. `docs/rpc.md` explains each. */
export const DEFAULT_LIMITS = {
  bodyBytes: 5 * MIB,
  batchSize: 1000,
  nestingDepth: 64,
  responseBytes: 25_000_000,
  requestMs: 30_000,
  connections: 2048,
  sockets: 256,
  subscriptionsPerSocket: 128,
  logResults: 10_000,
  filters: 1024,
  filterIdleMs: 5 * 60_000,
  callGas: 50_000_000,
  callMs: 5000,
  waitingCalls: 64,
  traceBytes: 20_000_000,
  traceMs: 15_000,
  transactionBytes: 128 * KIB,
  poolSlots: 5120,
  poolSlotsPerAccount: 16,
  poolQueue: 1024,
  poolQueuePerAccount: 64,
  poolQueueMs: 3 * 3_600_000,
};

export type Limits = typeof DEFAULT_LIMITS;
