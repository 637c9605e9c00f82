const MIB = 1024 * 1024;

/** Sizes are of messages as JSON. */
export const DEFAULT_RELAY_LIMITS = {
  messageBytes: 2 * MIB,
  mailboxMessages: 2000,
  mailboxBytes: 64 * MIB,
  /** What one sender may take of one mailbox. */
  senderMessages: 500,
  senderBytes: 16 * MIB,
  totalMib: 1024,
  /** Counted from its arrival. */
  maxAgeSeconds: 30 * 86_400,
};

export type RelayLimits = typeof DEFAULT_RELAY_LIMITS;
