/** How far behind another chain's head the node stays: a tag, a number of blocks, or -2, -3, -4 for the three tags. */
export type BlockOffset = 'latest' | 'safe' | 'finalized' | number;

export interface RemoteChainOptions {
  /** HTTP or WebSocket. */
  rpcUrl: string;
  /** If it is given, an endpoint that serves another chain is refused. */
  chainId?: number | undefined;
  /** Default: `finalized`. */
  blockOffset?: BlockOffset | undefined;
  /** How often to look for messages, and for the receipt of a transaction. Default: 5. */
  pollSeconds?: number | undefined;
}

export interface WrittenChainOptions extends RemoteChainOptions {
  /** The AppChainAnchor's address. */
  anchor?: string | undefined;
  gateway?: string | undefined;
  /** Blocks between anchors. Default: 100. */
  anchorCadence?: number | undefined;
  /** How often to check whether an anchor is due, and how final the earlier ones are. Default: 60. */
  anchorIntervalSeconds?: number | undefined;
  /** The longest that a block waits for the cadence. Default: 600. */
  anchorMaxWaitSeconds?: number | undefined;
  /** How long a transaction waits to be mined before its fee is raised. Default: 60. */
  stuckSeconds?: number | undefined;
  /** The most to pay for a unit of gas. Default: 500. */
  maxFeeGwei?: number | undefined;
  /** The most gas to spend on relaying one message. 0 relays none. Default: 500,000. */
  relayGasCap?: number | undefined;
}

/** `anchor` and `gateway` default to those in the deployment record. */
export interface SettlementOptions extends WrittenChainOptions {
  /** Lets its bearer force an anchor on a node that is not private. */
  forceToken?: string | undefined;
}

export interface CrossChainOptions {
  /** The chain that this one is anchored to, and whose coin it shares. */
  settlement?: SettlementOptions | undefined;
  /** Further chains to take messages from. */
  readChains?: readonly (RemoteChainOptions & { chainId: number; gateway: string })[] | undefined;
  /** Further chains to anchor to and send messages to. */
  writeChains?: readonly (WrittenChainOptions & { chainId: number; anchor: string; gateway: string })[] | undefined;
  /** The private key that posts anchors, relays messages and delivers them. */
  sequencerKey?: string | undefined;
}
