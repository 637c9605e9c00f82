import type { Limits } from '../../limits';
import type { Access } from '../caller';
import { listedCode, ownAccount, ownCall, ownProof, ownSend } from './calls';
import { filterScopes } from './filters';
import { byOwnHash, headerAndOwn, ownReceipt, ownReceipts, ownTransaction, readableLogs } from './records';
import type { Scope } from './scope';
import { readableFeed } from './subscriptions';

/**
 * Who may call each standard method, and for users, how far. A method that is neither here nor registered with an
 * `access` of its own is for admins.
 */
export function policyTable(limits: Limits): ReadonlyMap<string, Access | Scope> {
  const filters = filterScopes(limits);
  const table: Record<string, Access | Scope> = {
    eth_chainId: 'anyone',
    net_version: 'anyone',
    eth_blockNumber: 'anyone',
    eth_gasPrice: 'anyone',
    eth_maxPriorityFeePerGas: 'anyone',
    eth_blobBaseFee: 'anyone',
    eth_feeHistory: 'anyone',
    antenna_deployment: 'anyone',

    web3_clientVersion: 'user',
    web3_sha3: 'user',
    net_listening: 'user',
    eth_syncing: 'user',
    eth_accounts: () => Promise.resolve([]),

    eth_getBalance: ownAccount,
    eth_getTransactionCount: ownAccount,
    eth_getProof: ownProof,
    eth_getCode: listedCode,

    eth_call: ownCall,
    eth_estimateGas: ownCall,
    eth_sendRawTransaction: ownSend,
    sendTransaction: ownSend,

    eth_getTransactionByHash: ownTransaction,
    eth_getTransactionByBlockHashAndIndex: ownTransaction,
    eth_getTransactionByBlockNumberAndIndex: ownTransaction,
    eth_getRawTransactionByHash: byOwnHash,
    getTransactionStatus: byOwnHash,
    eth_getTransactionReceipt: ownReceipt,
    getTransactionReceipt: ownReceipt,
    eth_getBlockReceipts: ownReceipts,
    eth_getBlockByNumber: headerAndOwn,
    eth_getBlockByHash: headerAndOwn,

    eth_getLogs: readableLogs,
    antenna_getTransactionLogs: readableLogs,
    eth_newFilter: filters.install,
    eth_newBlockFilter: filters.install,
    eth_getFilterChanges: filters.poll,
    eth_getFilterLogs: filters.poll,
    eth_uninstallFilter: filters.uninstall,
    eth_subscribe: readableFeed,
    eth_unsubscribe: 'user',
  };
  return new Map(Object.entries(table));
}
