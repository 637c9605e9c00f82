// What a node and its clients tell each other. All of it is plain JSON.

/** What an anchor commits to for each block. */
export interface BlockRoots {
  number: number;
  blockHash: string;
  stateRoot: string;
  transactionsRoot: string;
  receiptsRoot: string;
}

/** An anchor as its contract has it. It covers `firstBlock` to `blockNumber`, and has the roots of the last. */
export interface AnchorRecord extends Omit<BlockRoots, 'number'> {
  firstBlock: number;
  blockNumber: number;
  /** The settlement chain's time, in seconds. */
  timestamp: number;
  historyRoot: string;
}

/** An anchor on its way. `Failed` is the last attempt's outcome: the node tries again. */
export interface UnconfirmedAnchor {
  status: 'Pending' | 'Submitted' | 'Failed';
  blockNumber: number;
  txHash: string | null;
  /** The code of the error that it failed with. */
  error?: string;
}

export interface ConfirmedAnchor extends AnchorRecord {
  status: 'Confirmed';
  /** Known only to the node that sent it. */
  txHash: string | null;
}

export type AnchorInfo = UnconfirmedAnchor | ConfirmedAnchor;

export type NodeRole = 'sequencer' | 'standby' | 'follower';

export interface AnchorStatus {
  chainId: number;
  role: NodeRole;
  head: number;
  /** The contract's highest block. */
  anchored: number;
  /** Up to here, the node has found the anchors to match its own blocks. This is the `safe` tag. */
  verified: number;
  finalized: number;
  /** How many blocks are soft. */
  lag: number;
  /** The chain id is null until that chain has answered once. */
  contract: { chainId: number | null; address: string };
  lastAnchor: ConfirmedAnchor | null;
  nextAnchor: UnconfirmedAnchor | null;
  /** The first anchor that contradicts the node's blocks. */
  mismatch: { firstBlock: number; blockNumber: number } | null;
  /** The code of the error that the node last met on the settlement chain, until it next succeeds. */
  problem: string | null;
  /** Told by a development network only. */
  settlementUrl?: string;
}

/** A transfer, or with an `amount` of 0 a call, between the appchain and another chain. */
export interface BridgeMessage {
  nonce: number;
  previousId: string;
  sourceChainId: number;
  targetChainId: number;
  gateway: string;
  sender: string;
  recipient: string;
  /** As the Gateway's chain knows it. The zero address is that chain's coin. */
  token: string;
  /** In base units. */
  amount: string;
  gasLimit: number;
  data: string;
}

export interface PostedMessage {
  id: string;
  /** Of the transaction that posted it, on its source chain. */
  txHash: string;
  blockNumber: number;
  message: BridgeMessage;
}

export interface InboundMessage extends PostedMessage {
  direction: 'in';
  status: 'Pending' | 'Delivered' | 'Failed' | 'Refused' | 'Refunded';
}

export interface OutboundMessage extends PostedMessage {
  direction: 'out';
  status: 'Posted' | 'Anchored' | 'Claimable' | 'Executed';
  /** When its anchor's challenge delay ends, in seconds. */
  claimableAt: number | null;
  /** Why the node leaves it to be claimed. Null if the node relays it. */
  notRelayed: string | null;
}

export type TrackedMessage = InboundMessage | OutboundMessage;

/** What the Gateway takes as proof that the Mailbox posted a message. */
export interface MessageProof {
  blockNumber: number;
  accountProof: string[];
  storageProof: string[];
}
