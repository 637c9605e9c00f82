// Each function exported here becomes a method of `Antenna`, without its first argument.
export * from './agents';
export * from './apps';
export * from './ask';
export * from './credibility';
export {
  canClaimRefund,
  getDeposit,
  getDepositMessage,
  getDepositMessageRef,
  getDepositStatus,
  getDepositTimer,
  getDepositTxHash,
  getEscrowInbox,
  getMessageDepositId,
  getMessageDepositStatus,
  getPendingDeposits,
  hasResponse,
  isMessageRefunded,
} from './deposits';
export * from './escrow';
export * from './fees';
export * from './finality';
export * from './keys';
export * from './members';
export * from './nicknames';
export { getMessage, readMessages } from './read';
export * from './rotation';
export * from './schemas';
export * from './send';
export * from './topics';
