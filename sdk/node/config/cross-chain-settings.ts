import { z } from 'zod';
import { address, decimal, text, whole } from './values';

const WEEK = 7 * 86_400;
const seconds = decimal(0.01, WEEK);

const remoteChain = z.strictObject({
  rpc_url: text.regex(/^(https?|wss?):\/\//i),
  chain_id: whole(1),
  gateway: address,
  block_offset: z.union([z.enum(['latest', 'safe', 'finalized']), whole(0), whole(-4, -2)]).optional(),
  poll_seconds: seconds.optional(),
});

const writtenChain = remoteChain.extend({
  anchor: address,
  anchor_cadence: whole(1, 10_000).optional(),
  anchor_interval_seconds: seconds.optional(),
  anchor_max_wait_seconds: decimal(0, 52 * WEEK).optional(),
  stuck_seconds: seconds.optional(),
  max_fee_gwei: decimal(0.000_001, 1_000_000).optional(),
  relay_gas_cap: whole(0, 16_777_216).optional(),
});

export const CROSS_CHAIN_SETTINGS = {
  settlement: {
    help: 'The chain to anchor to and bridge with: rpc_url, anchor, gateway, and more',
    expected: 'a map such as { rpc_url: URL, anchor: ADDRESS, anchor_cadence: 100 }; see docs/anchoring.md',
    schema: writtenChain.partial({ chain_id: true, anchor: true, gateway: true }).extend({
      force_token: text.min(16).optional(),
    }),
  },
  read_chains: {
    help: 'Further chains to take messages from',
    expected: 'a list of maps such as { chain_id: 10, rpc_url: URL, gateway: ADDRESS }; see docs/bridge.md',
    schema: z.array(remoteChain),
  },
  write_chains: {
    help: 'Further chains to anchor to and send messages to',
    expected: 'a list of maps such as { chain_id: 10, rpc_url: URL, gateway: ADDRESS, anchor: ADDRESS }',
    schema: z.array(writtenChain),
  },
  sequencer_key: {
    help: 'The private key that anchors and relays; a flag shows in process lists, so prefer the file',
    expected: '64 hex digits',
    schema: text.regex(/^(0x)?[0-9a-f]{64}$/i),
  },
  sequencer_key_file: { help: 'A file that holds that key', expected: 'the path of a file', schema: text },
  follow: {
    help: 'Copy and check the chain of the node at this URL, and forward transactions to it',
    expected: 'an HTTP URL',
    schema: text.regex(/^(https?:\/\/|localhost|127\.)/i),
  },
  follow_token: { help: "An admin's token, if the followed node is private", expected: 'a token', schema: text },
  postgres_url: {
    help: 'Share one block log with other nodes, of which one sequences at a time',
    expected: 'a URL such as postgres://user:password@host/database',
    schema: text.regex(/^postgres(ql)?:\/\//),
  },
} as const;
