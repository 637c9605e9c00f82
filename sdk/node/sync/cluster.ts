import { createLock } from '../../core/async';
import type { NodeRole } from '../../appchain/types';
import { AntennaError, hasCode } from '../../core/errors';
import { type Hex, fromHex } from '../bytes';
import type { RpcLayer } from '../rpc/dispatcher';
import type { AntennaNode, NodeOptions, RunningService } from '../types';
import { Worker } from '../worker';
import { Database } from './database';
import { SEND_METHODS } from './forwarding';
import type { Replication } from './replication';

/** A leader that is killed or frozen is replaced after this long, and at most one renewal interval more. */
const LEASE_MS = 5000;
const RENEW_MS = 1000;
const POLL_MS = 50;

/** One of the nodes that share a block log. Whichever holds the lease sequences, and the others follow the log. */
class Member {
  private holdsLease = false;
  private leader: string | undefined;
  private isCaughtUp = false;
  private readonly imports = createLock();

  constructor(
    private readonly node: AntennaNode,
    private readonly database: Database,
    private readonly setRole: (role: NodeRole) => void,
  ) {}

  /** Refuses a data folder that holds another chain than the log does. */
  async check(): Promise<void> {
    const { chain } = this.node;
    const genesisHash = chain.blocks.load(chain.blocks.firstHeight).hash;
    const shared = Math.min(chain.head.number, await this.database.height());
    const differsAt =
      (await this.database.settle('genesis hash', genesisHash)) !== genesisHash
        ? 'genesis'
        : shared > 0 && (await this.database.hashAt(shared)) !== chain.blocks.load(shared).hash && `block ${shared}`;
    if (!differsAt) return;
    throw new AntennaError('CHAIN_DIVERGED', `The database has another ${differsAt} than this node.`, {
      hint: "Use the other nodes' genesis and an empty data folder, or another database.",
    });
  }

  service(): RunningService {
    const { node, database } = this;
    const logger = node.logger.child({ worker: 'cluster' });
    // The lease has a worker of its own, so that a long import cannot let it lapse.
    const lease = new Worker(() => this.renew(log), RENEW_MS, logger, RENEW_MS);
    const log: Worker = new Worker(() => this.step(), POLL_MS, logger);
    node.rpc.use(this.sharing);
    return {
      name: 'cluster',
      health: () => {
        const problem = log.problem ?? lease.problem;
        return { ok: this.isCaughtUp && problem === null, role: node.role, problem };
      },
      start: () => [lease, log].forEach((worker) => worker.start()),
      stop: async () => {
        await Promise.all([lease.stop(), log.stop()]);
        await this.stepDown().catch(() => undefined);
        await database.releaseLease().catch(() => undefined);
      },
    };
  }

  private async renew(log: Worker): Promise<boolean> {
    // A node that is far behind must not keep a ready one from leading.
    if (!this.isCaughtUp) return false;
    const held = this.holdsLease;
    this.holdsLease = await this.database.holdLease(LEASE_MS).catch((error: unknown) => {
      this.holdsLease = false;
      throw error;
    });
    if (held !== this.holdsLease) log.wake();

    // What the last leader had taken over may have died with it.
    const leader = await this.database.leaseHolder();
    if (leader !== this.leader && !this.holdsLease) await this.handOverPool();
    this.leader = leader;
    return false;
  }

  private async step(): Promise<boolean> {
    const { node, database, holdsLease } = this;
    if (!holdsLease && node.role === 'sequencer') await this.stepDown();
    // The leader reads the log too: an append may have gone through although its reply was lost.
    await this.catchUp();
    if (!holdsLease) return false;
    if (node.role !== 'sequencer') await this.takeOver();

    const transactions = await database.takeTransactions();
    // The node that took each one has checked it. What is refused here is known already, or has been overtaken.
    for (const signed of transactions) await node.pool.add(signed).catch(() => undefined);
    return transactions.length > 0;
  }

  private catchUp(): Promise<void> {
    const { node, database } = this;
    return this.imports(async () => {
      try {
        for (let page; (page = await database.blocksAfter(node.chain.head.number)).length > 0;) {
          for (const block of page) await node.importBlock(block);
        }
        this.isCaughtUp = true;
      } catch (error) {
        if (!hasCode(error, 'DATABASE_UNAVAILABLE')) this.isCaughtUp = this.holdsLease = false;
        throw error;
      }
    });
  }

  private async takeOver(): Promise<void> {
    const { node, database } = this;
    const { blocks, head } = node.chain;
    await this.check();
    // A node that ran alone, or a database from an old backup: the log gets the blocks that it lacks.
    for (let number = (await database.height()) + 1; number <= head.number; number++) {
      const block = blocks.load(number);
      await database.append({ number, hash: block.hash, encoded: blocks.encode(block) });
    }
    this.setRole('sequencer');
    node.producer.start();
    node.logger.info({ block: head.number }, 'this node now sequences');
  }

  private async stepDown(): Promise<void> {
    if (this.node.role !== 'sequencer') return;
    this.setRole('standby');
    await this.node.producer.stop();
    this.node.logger.warn('this node no longer sequences');
    await this.handOverPool();
  }

  private handOverPool(): Promise<void> {
    const waiting = [...this.node.pool.senders.values()].flatMap(({ ready, gapped }) => [...ready, ...gapped.values()]);
    return this.database.handOver(waiting.map(({ raw }) => raw));
  }

  /** A standby checks a transaction against its own pool and the newest state, and then leaves it for the leader. */
  private readonly sharing: RpcLayer = async (call, next) => {
    const isSend = SEND_METHODS.includes(call.method);
    const needsHead = isSend || (call.method === 'eth_getTransactionCount' && call.params[1] === 'pending');
    if (!needsHead || this.node.role === 'sequencer') return next(call);

    await this.catchUp();
    const result = await next(call);
    if (!isSend) return result;
    await this.database.handOver([fromHex(call.params[0] as Hex)]).catch((error: unknown) => {
      const entry = this.node.pool.get(result as Hex);
      if (entry) this.node.pool.drop(entry, 'it could not be passed to the leader');
      throw error;
    });
    return result;
  };
}

export async function joinCluster(options: NodeOptions, url: string): Promise<Replication> {
  const database = new Database(url);
  await database.prepare().catch(async (error: unknown) => {
    await database.close();
    throw error;
  });
  return {
    options: { ...options, blockLog: database, auth: options.auth && { store: database, ...options.auth } },
    role: 'standby',
    async attach(node, setRole) {
      const member = new Member(node, database, setRole);
      await member.check();
      return member.service();
    },
    close: () => database.close(),
  };
}
