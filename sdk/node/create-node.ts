import type { Logger } from 'pino';
import type { ConsoleSettings } from '../core/console-settings';
import { type Deployment, MAILBOX_ADDRESS } from '../core/deployment';
import { invalidInput } from '../core/errors';
import { quote } from '../core/text';
import type { Hex } from './bytes';
import { exportChain, importChain } from './chain/chain-file';
import { importBlock } from './chain/import-block';
import { openChain } from './chain/open-chain';
import { invalidParams, refused } from './errors';
import { historyLayer } from './fork/history-layer';
import type { Health, HealthCheck } from './health';
import { DEFAULT_LIMITS } from './limits';
import { createLogger } from './logger';
import { chainMetrics, metricsLayer } from './metrics';
import { Pool } from './pool/pool';
import { Clock } from './producer/clock';
import { Producer } from './producer/producer';
import { genesisOf } from './reads/genesis';
import type { Reads } from './reads/start';
import type { Backend } from './rpc/backend';
import { RpcDispatcher } from './rpc/dispatcher';
import { stringify } from './rpc/json';
import { standardMethods } from './rpc/methods';
import { devMethods } from './rpc/methods/dev';
import { address } from './rpc/params';
import { consolePage } from './server/console';
import { guard } from './server/guard';
import { RpcServer } from './server/server';
import { Simulator } from './simulation/simulator';
import { lmdbStorage } from './storage/lmdb';
import { watchWrites } from './storage/storage';
import { feedMethods } from './sync/feed';
import type { Replication } from './sync/replication';
import { Teardown } from './teardown';
import type { AntennaNode, NodeOptions, NodeService, RunningService } from './types';

const EXPIRY_SWEEP_MS = 60_000;

function feeRecipientOf({ feeRecipient }: NodeOptions): Hex | undefined {
  const parsed = address.optional().safeParse(feeRecipient);
  if (parsed.success) return parsed.data;
  throw invalidInput(`The fee recipient ${quote(feeRecipient)} is not an address.`, 'Give 0x and 40 hex digits.');
}

function checkedDeployment({ deployment }: NodeOptions, chainId: number): Deployment | undefined {
  if (!deployment || deployment.chainId === chainId) return deployment;
  const reason = `The deployment is for chain ${deployment.chainId}, and this is chain ${chainId}.`;
  throw invalidInput(reason, 'Give the record that `antenna deploy --json` printed for this chain.');
}

async function openBackend(options: NodeOptions, logger: Logger, teardown: Teardown): Promise<[Backend, Reads?]> {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const feeRecipient = feeRecipientOf(options);
  const storage = watchWrites(options.storage ?? (await lmdbStorage(options.dataDir ?? 'data')), (failure) => {
    // A node that cannot write must not go on taking transactions that it will lose.
    if (!teardown.hasBegun) logger.fatal({ reason: failure.reason }, 'stopping');
    teardown.run(failure).catch(() => undefined);
  });
  teardown.add(() => storage.close());

  let reads: Reads | undefined;
  teardown.add(() => reads?.close());
  const chain = await openChain(storage, { ...options, genesis: genesisOf(options) }, logger, async (address) => {
    reads = (await import('./reads/start.js')).openReads(address, options);
    return reads.port;
  });
  const clock = new Clock(chain, feeRecipient);
  const pool = new Pool({ chain, limits, logger, nextHeader: clock.nextHeader });
  await pool.restore();
  teardown.add(() => pool.save());
  const sweep = setInterval(() => pool.expire(), EXPIRY_SWEEP_MS).unref();
  teardown.add(() => clearInterval(sweep));

  const producer = new Producer({ chain, pool, clock, logger }, options);
  teardown.add(() => producer.stop());
  const simulator = new Simulator(chain, clock.nextHeader, limits);
  teardown.add(() => simulator.close());
  return [{ chain, pool, producer, simulator, clock, limits }, reads];
}

function createDispatcher(backend: Backend, { dev }: NodeOptions, logger: Logger): RpcDispatcher {
  const rpc = new RpcDispatcher(backend.limits, logger);
  for (const method of [...standardMethods(backend), ...feedMethods(backend.chain)]) rpc.register(method);
  for (const method of dev ? devMethods(backend, dev === true ? [] : dev.accounts) : []) {
    if (rpc.get(method.name)) rpc.override(method);
    else rpc.register(method);
  }
  return rpc;
}

function healthOf({ chain, pool, producer }: Backend, services: readonly RunningService[]): Health {
  const checks: Record<string, HealthCheck> = { producer: { ok: !producer.isFailing } };
  for (const service of services) if (service.health) checks[service.name] = service.health();
  return {
    status: Object.values(checks).every(({ ok }) => ok) ? 'ok' : 'unhealthy',
    chainId: chain.rules.config.chainId,
    blockNumber: chain.head.number,
    pendingTransactions: pool.size,
    checks,
  };
}

async function openReplication(options: NodeOptions): Promise<Replication | undefined> {
  const { follow, postgresUrl, fork } = options;
  if ([follow, postgresUrl, fork].filter((option) => option !== undefined).length > 1) {
    throw invalidInput('More than one of follow, postgres_url and fork is set.', 'Keep one.');
  }
  if (follow) return (await import('./sync/follower.js')).follow(options, follow);
  return postgresUrl === undefined ? undefined : (await import('./sync/cluster.js')).joinCluster(options, postgresUrl);
}

async function isCrossChain(
  { chain }: Backend,
  { settlement, readChains, writeChains }: NodeOptions,
): Promise<boolean> {
  if (settlement ?? readChains ?? writeChains) return true;
  return !chain.fork && (await chain.state().code(MAILBOX_ADDRESS)).length > 0;
}

async function consoleSettings(node: AntennaNode, { dev }: NodeOptions): Promise<ConsoleSettings> {
  // Only a development network tells its settlement endpoint: any other's URL may hold an API key.
  const status = dev ? await node.request({ method: 'antenna_anchorStatus' }).catch(() => undefined) : undefined;
  const { settlementUrl } = (status ?? {}) as Pick<ConsoleSettings, 'settlementUrl'>;
  return { hasTestAccounts: typeof dev === 'object', settlementUrl };
}

async function start(given: NodeOptions, teardown: Teardown): Promise<AntennaNode> {
  const replication = await openReplication(given);
  teardown.add(() => replication?.close());
  const options = replication?.options ?? given;
  const { rpcHost = '127.0.0.1', rpcPort = 8545, corsOrigins = [], allowedHosts = [] } = options;
  const logger = options.logger ?? createLogger(options.logLevel ?? 'warn');
  const [backend, reads] = await openBackend(options, logger, teardown);
  const { chain, producer, limits } = backend;

  const rpc = createDispatcher(backend, options, logger);
  const metrics = chainMetrics(backend);
  rpc.use(metricsLayer(metrics, rpc));

  const services: RunningService[] = [];
  const health = (): Health => healthOf(backend, services);
  const server = new RpcServer({ rpc, metrics, limits, health }, logger);
  server.use(guard({ corsOrigins, allowedHosts, admitLoopbackOrigins: Boolean(options.dev) }));
  for (const middleware of options.middleware ?? []) server.use(middleware);

  const node: { -readonly [Key in keyof AntennaNode]: AntennaNode[Key] } = {
    ...backend,
    url: '',
    deployment: checkedDeployment(options, chain.rules.config.chainId),
    rpc,
    role: replication?.role ?? 'sequencer',
    auth: undefined,
    anchoring: undefined,
    mailbox: undefined,
    metrics,
    logger,
    health,
    use: (middleware) => server.use(middleware),
    async request({ method, params = [] }) {
      if (teardown.hasBegun) throw refused('the node has stopped');
      if (!Array.isArray(params)) throw invalidParams('non-array args');
      const result = await rpc.call({ method, params, context: { transport: 'internal', headers: {} } });
      return JSON.parse(stringify(result)) as unknown;
    },
    importBlock: (encoded) => importBlock(chain, encoded),
    importChain: (file) => importChain(chain, file),
    exportChain: (file) => exportChain(chain, file),
    stop: () => teardown.run(),
    stopped: teardown.finished,
  };
  rpc.register({ name: 'antenna_deployment', handler: () => node.deployment });
  if (options.auth) node.auth = await (await import('./auth/auth.js')).startAuth(node, options);

  const keep = (running: RunningService): void => {
    services.push(running);
    teardown.add(() => running.stop?.());
  };
  if (await isCrossChain(backend, options)) {
    const crossChain = await (await import('./settlement/start.js')).startCrossChain(node, options);
    [node.anchoring, node.mailbox] = [crossChain.anchoring, crossChain.mailbox];
    crossChain.services.forEach(keep);
  }
  const relay: NodeService = async () => (await import('./relay/relay.js')).startRelay(node, options);
  for (const service of [() => reads?.attach(node), ...(options.relay ? [relay] : []), ...(options.services ?? [])]) {
    const running = await service(node);
    if (running) keep(running);
  }
  if (replication) keep(await replication.attach(node, (role) => (node.role = role)));
  // Innermost, so that what the other chain answers passes the services' layers like any other result.
  if (chain.fork) rpc.use(historyLayer(chain, chain.fork));

  server.use(consolePage(() => consoleSettings(node, options)));
  teardown.add(() => server.close());
  if (rpcPort !== false) node.url = await server.listen(rpcHost, rpcPort);
  if (node.role === 'sequencer') producer.start();
  for (const service of services) service.start?.();
  logger.info({ url: node.url, chainId: chain.rules.config.chainId, block: chain.head.number }, 'node started');
  return node;
}

/** Starts a node. If that fails, nothing is left open. */
export async function createNode(options: NodeOptions = {}): Promise<AntennaNode> {
  const teardown = new Teardown();
  try {
    return await start(options, teardown);
  } catch (error) {
    await teardown.run();
    throw error;
  }
}
