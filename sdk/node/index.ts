export type { Auth } from './auth/auth';
export { type Access, type Caller, unauthorized } from './auth/caller';
export type { AllowedContract, AuthOptions, JwtKey } from './auth/options';
export type { Viewer } from './auth/policy/allow-list';
export type { ContractRules, Rule } from './auth/policy/contract-policy';
export type { SignInStore } from './auth/sign-in/store';
export { type MailboxOptions, withMailbox } from './bridge/genesis';
export {
  type WatchedBlock,
  type WatcherCall,
  type WatchOptions,
  watchChain,
  watcherAddress,
} from './bridge/watch-chain';
export type { Hex } from './bytes';
export type { Chain, Finality, NewBlock } from './chain/chain';
export type { ChainFileSummary } from './chain/chain-file';
export type { GenesisInput } from './chain/genesis';
export type { StoredBlock } from './chain/records';
export { type ConfigSources, loadConfig } from './config/config';
export { createNode } from './create-node';
export { RpcCode, RpcError } from './errors';
export type { Port, PortAnswer, PortCall, PortPurpose, PortSession } from './execution/port';
export type { Health, HealthCheck } from './health';
export { DEFAULT_LIMITS, type Limits } from './limits';
export type { BlockLog } from './producer/producer';
export { PREDEPLOYS, type PredeployOptions, withPredeploys } from './reads/genesis';
export { DEFAULT_RELAY_LIMITS, type RelayLimits } from './relay/limits';
export type { RpcCall, RpcLayer } from './rpc/dispatcher';
export { param } from './rpc/params';
export { type RpcContext, type RpcMethod, type RpcSocket, defineMethod } from './rpc/registry';
export type { HttpMiddleware } from './server/guard';
export type { Anchoring } from './settlement/anchoring';
export type { BlockOffset, SettlementOptions } from './settlement/options';
export { lmdbStorage } from './storage/lmdb';
export { memoryStorage } from './storage/memory';
export type { KeyRange, Storage, Write } from './storage/storage';
export { StoredValue } from './storage/stored-value';
export type { FollowOptions } from './sync/follower';
export type { AntennaNode, NodeOptions, NodeService, RunningService } from './types';
