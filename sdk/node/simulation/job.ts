import type { BlockHeaderBytes } from '@ethereumjs/block';
import type { Hex } from '../bytes';

// Everything here is plain data, because it may cross to a worker thread.

export type AccessList = { address: Hex; storageKeys: Hex[] }[];

export interface Authorization {
  chainId: bigint;
  address: Hex;
  nonce: bigint;
  yParity: bigint;
  r: bigint;
  s: bigint;
}

/** A transaction that is tried rather than sent, so it needs no signature. */
export interface CallRequest {
  from?: Hex;
  to?: Hex;
  data?: Hex;
  value?: bigint;
  gas?: bigint;
  nonce?: bigint;
  gasPrice?: bigint;
  maxFeePerGas?: bigint;
  maxPriorityFeePerGas?: bigint;
  accessList?: AccessList;
  authorizationList?: Authorization[];
}

export interface AccountOverride {
  balance?: bigint;
  nonce?: bigint;
  code?: Hex;
  /** Replaces the whole storage. */
  state?: Record<Hex, Hex>;
  stateDiff?: Record<Hex, Hex>;
}

export interface BlockOverride {
  number?: bigint;
  time?: bigint;
  gasLimit?: bigint;
  feeRecipient?: Hex;
  prevRandao?: Hex;
  baseFeePerGas?: bigint;
}

export interface Overrides {
  stateOverrides?: Record<Hex, AccountOverride>;
  blockOverrides?: BlockOverride;
}

export interface TraceOptions {
  /** Struct logs, if none is named. */
  tracer?: 'callTracer';
  tracerConfig?: { onlyTopCall?: boolean; withLog?: boolean };
  disableStack?: boolean;
  disableStorage?: boolean;
  enableMemory?: boolean;
  enableReturnData?: boolean;
  /** Keep only this many steps. */
  limit?: number;
}

export interface TraceSettings extends TraceOptions {
  maxBytes: number;
}

export interface CallJob extends Overrides {
  kind: 'call';
  header: BlockHeaderBytes;
  call: CallRequest & { gas: bigint };
  reportAccessList?: boolean;
  trace?: TraceSettings;
}

/** Runs a block again as far as the last of `transactions`, and traces that one. */
export interface ReplayJob {
  kind: 'replay';
  header: BlockHeaderBytes;
  transactions: Uint8Array[];
  trace: TraceSettings;
}

export type Job = CallJob | ReplayJob;

export interface Outcome {
  output: Hex;
  /** In geth's words. */
  error: string | undefined;
  gasUsed: bigint;
  gasRefund: bigint;
  /** Whether any code ran. */
  executed: boolean;
  logCount: number;
  accessList: AccessList | undefined;
  /** JSON text, since a trace can be too large to serialize on the main thread. */
  trace: string | undefined;
}
