export type { Finality } from '../chain/finality';
export { MAILBOX_ADDRESS } from '../core/deployment';
export type { Verification, WaitOptions } from './anchors';
export type { CallOptions, TransferOptions } from './bridge';
export {
  checkProof,
  type CheckProofOptions,
  type Proven,
  type ProvenAccount,
  type ProvenTransaction,
} from './check-proof';
export { AppChain } from './client';
export type { AppChainOptions } from './context';
export type { AccountProof, Proof, TransactionProof } from './proof-format';
export type { ProveAccountOptions } from './prove';
export { describeStatus } from './tracking';
export type {
  AnchorInfo,
  AnchorRecord,
  AnchorStatus,
  BridgeMessage,
  InboundMessage,
  OutboundMessage,
  TrackedMessage,
} from './types';
