import type { Hex } from '../bytes';

export interface PortCall {
  address: Hex;
  input: Uint8Array;
  gasLimit: bigint;
  /** How many calls to the port its transaction has made before it. */
  ordinal: number;
}

export interface PortAnswer {
  output: Uint8Array;
  /** More than the call's limit is out of gas. */
  gasUsed: bigint;
  reverted?: boolean;
}

/** Why a session is opened. A replay, for an import or a trace, must answer from the sidecar alone. */
export type PortPurpose = { kind: 'produce' } | { kind: 'call' } | { kind: 'replay'; sidecar: Uint8Array | undefined };

/** The port's view of one block, or of one call with all its retries. It always runs on the node's main thread. */
export interface PortSession {
  /**
   * A throw is not a revert: a call fails with that error, and a transaction is left out of the block. It is tried
   * again later if the error is a retryable `AntennaError`, and dropped otherwise.
   */
  call(call: PortCall): Promise<PortAnswer>;
  /** What a replay will need. It is stored with the block, whose `extraData` is its hash. */
  sidecar?(): Uint8Array | undefined;
}

/** Precompiles that may wait on the outside world. Every node of a chain must have the same ones. */
export interface Port {
  readonly addresses: readonly Hex[];
  open(purpose: PortPurpose): PortSession;
}
