import type { Backend } from '../backend';
import type { RpcMethod } from '../registry';
import { blockMethods } from './blocks';
import { callMethods } from './calls';
import { feeMethods } from './fees';
import { filterMethods } from './filters';
import { logMethods } from './logs';
import { networkMethods } from './network';
import { stateMethods } from './state';
import { subscriptionMethods } from './subscriptions';
import { transactionMethods } from './transactions';

const GROUPS = [
  networkMethods,
  blockMethods,
  transactionMethods,
  stateMethods,
  callMethods,
  feeMethods,
  logMethods,
  filterMethods,
  subscriptionMethods,
];

export function standardMethods(backend: Backend): RpcMethod[] {
  return GROUPS.flatMap((group) => group(backend));
}
