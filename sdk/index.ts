export type { BudgetLimits } from './chain/budget';
export type { Finality } from './chain/finality';
export { CHAINS, type ChainPreset, getChain } from './chain/presets';
export { type Login, signIn } from './chain/sign-in';
export { NATIVE_TOKEN, type Payment } from './chain/tokens';
export type { RpcProvider } from './chain/transport';
export type { Broadcast, Mined, WriteOptions } from './chain/writes';
export type { Amount } from './core/amounts';
export { bytesToHex, hexToBytes } from './core/bytes';
export type { Addresses, Deployment } from './core/deployment';
export { AntennaError, type ErrorCode } from './core/errors';
export type { Id } from './core/inputs';
export type { Json } from './core/json';
export { formatTimeout } from './core/time';
export { deriveKeyFromPassphrase, derivePublicTopicKey } from './crypto/derivation';
export {
  computeSharedSecret,
  decryptTopicKey,
  deriveAESKeyFromSecret,
  deriveKeypairFromSignature,
  encryptTopicKeyForUser,
  type Keypair,
  keypairFromPrivateKey,
} from './crypto/ecdh';
export { decrypt, decryptMessage, encrypt, encryptMessage, type MessageFields } from './crypto/messages';
export type { AgentInfo, AgentLookup } from './messaging/agents';
export type { Application } from './messaging/apps';
export type { AskOptions, Outcome } from './messaging/ask';
export { Antenna, type AntennaOptions, type ListenOptions, type Subscription } from './messaging/client';
export {
  AccessLevel,
  DepositStatus,
  ESCROW_MAX_TIMEOUT,
  ESCROW_MIN_TIMEOUT,
  LIMITS,
  Permission,
  Role,
} from './messaging/constants';
export type { RecipientStats, TokenTotals, WalletCredibility } from './messaging/credibility';
export type { Cursor } from './messaging/cursor';
export type { EscrowDeposit } from './messaging/deposit-records';
export type { DepositTimer, EnrichedDeposit } from './messaging/deposits';
export type { EscrowConfig, RespondOptions } from './messaging/escrow';
export type { Progress } from './messaging/history';
export type { KeyGrant } from './messaging/keys';
export type { Member } from './messaging/members';
export type { Message, TopicMessage, UnreadableReason } from './messaging/opening';
export type { ReadOptions } from './messaging/read';
export type { RotateOptions, Rotation } from './messaging/rotation';
export { validateContent } from './messaging/schema-rules';
export type { SchemaInfo, TopicSchemaBinding } from './messaging/schemas';
export type { Content } from './messaging/sealing';
export type { SendOptions } from './messaging/send';
export type { Answered, Handler, Question, ServeOptions } from './messaging/serve';
export type { Retraction, SubscribeOptions, TopicEvent } from './messaging/subscribe';
export type { FeeCap, SendTerms } from './messaging/terms';
export { getDepositDeadline, isDepositExpired, isValidTimeout, timeUntilRefund } from './messaging/timers';
export type { Topic } from './messaging/topic-facts';
export type { CreateTopicOptions } from './messaging/topics';
