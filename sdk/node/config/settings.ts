import { z } from 'zod';
import { DEFAULT_LIMITS } from '../limits';
import { DEFAULT_RELAY_LIMITS } from '../relay/limits';
import { CROSS_CHAIN_SETTINGS } from './cross-chain-settings';
import { MAX_MS, address, flag, list, text, whole } from './values';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const changesTo = (defaults: object): z.ZodObject<Record<string, z.ZodOptional<z.ZodType<number>>>> =>
  z.strictObject(
    Object.fromEntries(Object.keys(defaults).map((name) => [snakeCase(name), whole(1, MAX_MS).optional()])),
  );

/** Every key of a node's config: what it is for, and what it takes. */
export const SETTINGS = {
  chain_id: {
    help: "The chain's id (default: the genesis's, or 1337)",
    expected: 'a whole number above 0',
    schema: whole(1),
  },
  data_dir: {
    help: 'The folder that holds the chain (default: ./data)',
    expected: 'the path of a folder',
    schema: text,
  },
  genesis: { help: "A genesis file in geth's format", expected: 'the path of a file', schema: text },
  rpc_host: {
    help: 'The address to listen on (default: 127.0.0.1)',
    expected: 'an address or a host name',
    schema: text,
  },
  rpc_port: {
    help: 'The port for HTTP and WebSocket; 0 takes a free one (default: 8545)',
    expected: 'a port from 0 to 65535',
    schema: z.preprocess((value) => (typeof value === 'string' ? value.replace(/^:/, '') : value), whole(0, 65_535)),
  },
  log_level: {
    help: 'debug, info, warn, error or silent; or 0 to 3 (default: info)',
    expected: 'debug, info, warn, error or silent, or a number from 0 to 3',
    schema: z.preprocess(
      (value) => (/^[0-3]$/.test(String(value)) ? LOG_LEVELS[Number(value)] : String(value).toLowerCase()),
      z.enum(LOG_LEVELS),
    ),
  },
  block_time_ms: {
    help: 'The time between blocks; 0 seals as soon as transactions wait (default: 0)',
    expected: 'a whole number of milliseconds',
    schema: whole(0, MAX_MS),
  },
  empty_blocks: { help: 'With a block time, seal even when nothing waits', expected: 'true or false', schema: flag },
  gas_free: { help: 'Start a chain with no base fee and no tips', expected: 'true or false', schema: flag },
  fee_recipient: {
    help: "Who is paid the tips (default: the genesis's coinbase)",
    expected: 'an address',
    schema: address,
  },
  cors_origins: {
    help: 'The origins of web pages that may call the node, or *',
    expected: 'a list of origins such as https://app.example.com, with no path, or *',
    schema: list(text.regex(/^(\*|[a-z][a-z0-9+.-]*:\/\/[^/*\s]+\/?)$/i)),
  },
  allowed_hosts: {
    help: 'Host names that the node may be reached by, or *',
    expected: 'a list of host names with no scheme or port, or *',
    schema: list(text.regex(/^(\*|[\w.-]+)$/)),
  },
  deployment: {
    help: 'The output of `antenna deploy --json`, for the node to tell its clients',
    expected: 'the path of a file',
    schema: text,
  },
  fork: {
    help: 'Run on top of the state of the chain at this URL',
    expected: 'an HTTP URL',
    schema: text.regex(/^https?:\/\//i),
  },
  fork_block: { help: 'The block to fork at (default: the latest)', expected: 'a block number', schema: whole(0) },
  auth: {
    help: 'Makes the node private: admin_tokens, the domains that users sign in from, and more',
    expected: 'a map such as { admin_tokens: [TOKEN], domains: [rpc.example.com] }; see docs/private-rpc.md',
    schema: z
      .strictObject({
        admin_tokens: list(text),
        domains: list(text),
        jwt_keys: z.array(z.strictObject({ kid: text, secret: text })),
        jwt_expiry_secs: whole(1, MAX_MS),
        sign_ins_per_minute: whole(1),
        trust_proxy: flag,
        allow: z.array(
          z.strictObject({ contract: text, functions: z.array(text).optional(), events: z.array(text).optional() }),
        ),
      })
      .partial(),
  },
  relay: {
    help: 'Keep mailboxes for direct messages: {}, or changes to their limits',
    expected: '{}, or a map of limits to whole numbers above 0',
    schema: changesTo(DEFAULT_RELAY_LIMITS),
  },
  ...CROSS_CHAIN_SETTINGS,
  limits: {
    help: 'Changes to the limits on requests and the pool',
    expected: 'a map of limits to whole numbers above 0',
    schema: changesTo(DEFAULT_LIMITS),
  },
} as const;

export type ConfigKey = keyof typeof SETTINGS;
export type NodeConfig = { [Key in ConfigKey]?: z.output<(typeof SETTINGS)[Key]['schema']> };

export const CONFIG_KEYS = Object.keys(SETTINGS) as ConfigKey[];
export const PATH_KEYS: readonly ConfigKey[] = ['data_dir', 'genesis', 'deployment', 'sequencer_key_file'];
