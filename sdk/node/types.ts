import type { BaseWallet } from 'ethers';
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import type { NodeRole } from '../appchain/types';
import type { Deployment } from '../core/deployment';
import type { AntennaError } from '../core/errors';
import type { Auth } from './auth/auth';
import type { AuthOptions } from './auth/options';
import type { LocalMailbox } from './bridge/local-mailbox';
import type { ChainFileSummary } from './chain/chain-file';
import type { ChainOptions } from './chain/open-chain';
import type { StoredBlock } from './chain/records';
import type { Health, HealthCheck } from './health';
import type { Limits } from './limits';
import type { LogLevel } from './logger';
import type { ProducerOptions } from './producer/producer';
import type { RelayLimits } from './relay/limits';
import type { Backend } from './rpc/backend';
import type { RpcDispatcher } from './rpc/dispatcher';
import type { HttpMiddleware } from './server/guard';
import type { Anchoring } from './settlement/anchoring';
import type { CrossChainOptions } from './settlement/options';
import type { Storage } from './storage/storage';
import type { FollowOptions } from './sync/follower';

/** What a service hands back, if it has anything to stop or to report. */
export interface RunningService {
  /** Its key in `/health`. */
  name: string;
  health?(): HealthCheck;
  /** Runs once every service is in place and the node listens. */
  start?(): void;
  /** Services stop last to first, while the chain is still open. */
  stop?(): Promise<void> | void;
}

/**
 * Extends a node: with methods, layers, routes, metrics or a worker. It runs before the node listens or seals, so no
 * request gets past a layer that it adds. `node.url` is not set yet.
 */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most services return nothing
export type NodeService = (node: AntennaNode) => RunningService | void | Promise<RunningService | void>;

export interface NodeOptions extends ChainOptions, ProducerOptions, CrossChainOptions {
  /** Default: `./data`. */
  dataDir?: string | undefined;
  /** Used in place of the data folder. The node closes it when it stops. */
  storage?: Storage | undefined;
  /** Default: 127.0.0.1. */
  rpcHost?: string | undefined;
  /** Default: 8545. 0 takes any free port, and false opens none. */
  rpcPort?: number | false | undefined;
  /** The origins of web pages that may call the node, or `*`. */
  corsOrigins?: readonly string[] | undefined;
  /** Names that the node may be reached by, or `*`. `localhost` and addresses always work. */
  allowedHosts?: readonly string[] | undefined;
  /** Who is paid the tips. Default: the genesis's coinbase. */
  feeRecipient?: string | undefined;
  /** Adds `evm_mine`, `evm_increaseTime` and these unlocked accounts, and admits pages from loopback. */
  dev?: boolean | { accounts: readonly BaseWallet[] } | undefined;
  /** What `antenna_deployment` answers, so that clients find the contracts by themselves. */
  deployment?: Deployment | undefined;
  /** Makes the node private: callers need a token, and a user sees only what is theirs. */
  auth?: AuthOptions | undefined;
  /** Keeps mailboxes for direct messages, with these changes to their limits. */
  relay?: Partial<RelayLimits> | undefined;
  /** Makes it a follower, which executes another node's blocks and seals none. */
  follow?: FollowOptions | undefined;
  /** Nodes with the same URL share one block log, and one of them sequences at a time. */
  postgresUrl?: string | undefined;
  limits?: Partial<Limits> | undefined;
  /** Default: `warn`. */
  logLevel?: LogLevel | undefined;
  logger?: Logger | undefined;
  middleware?: readonly HttpMiddleware[] | undefined;
  services?: readonly NodeService[] | undefined;
}

export interface AntennaNode extends Backend {
  /** HTTP, and with `ws:` WebSocket. Empty if the node has no port. */
  readonly url: string;
  /** What `antenna_deployment` answers. Set it once the contracts are deployed. */
  deployment: Deployment | undefined;
  readonly rpc: RpcDispatcher;
  /** Undefined unless the node is private. */
  readonly auth: Auth | undefined;
  /** With PostgreSQL, it changes between `standby` and `sequencer`. */
  readonly role: NodeRole;
  /** Undefined unless the node has an anchor on its settlement chain. */
  readonly anchoring: Anchoring | undefined;
  /** Undefined unless the genesis has a Mailbox. */
  readonly mailbox: LocalMailbox | undefined;
  readonly metrics: Registry;
  readonly logger: Logger;
  /** Adds HTTP middleware. */
  use(middleware: HttpMiddleware): void;
  /** EIP-1193, with no network in between: `new BrowserProvider(node)` and viem's `custom(node)` take it. */
  request(call: { method: string; params?: readonly unknown[] | object | undefined }): Promise<unknown>;
  health(): Health;
  /** Validates, executes and commits the next block. Returns undefined if the node has it already. */
  importBlock(encoded: Uint8Array): Promise<StoredBlock | undefined>;
  importChain(file: string): Promise<ChainFileSummary>;
  exportChain(file: string): Promise<ChainFileSummary>;
  /** Finishes what is in hand, saves the pool and releases the port and the storage. */
  stop(): Promise<void>;
  /** Resolves once the node has stopped: to the cause if it had to stop by itself, as on a full disk. */
  readonly stopped: Promise<AntennaError | undefined>;
}
