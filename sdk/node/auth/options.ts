import type { SignInStore } from './sign-in/store';

export interface JwtKey {
  kid: string;
  /** At least 32 characters. */
  secret: string;
}

/** A contract of the operator's that users may reach. */
export interface AllowedContract {
  contract: string;
  /** Signatures such as `vote(uint256)`, selectors, or `*`. */
  functions?: readonly string[] | undefined;
  /** Signatures, topic hashes, or `*`. Every user sees these logs. */
  events?: readonly string[] | undefined;
}

export interface AuthOptions {
  /** Each is a token, or `sha256:` and the hex digest of one. */
  adminTokens?: readonly string[] | undefined;
  /**
   * The hosts that a login may name, as `[scheme://]host[:port]`: the node's, and those of its web pages. With no port,
   * any port passes. Default: the node's own address, its allowed hosts and its CORS origins.
   */
  domains?: readonly string[] | undefined;
  /** The first signs, and all verify. Default: one key, made at the first start and kept in the store. */
  jwtKeys?: readonly JwtKey[] | undefined;
  /** How long a user's token lasts. Default: 3600. */
  jwtExpirySecs?: number | undefined;
  /** For each wallet of a client; a client as a whole gets ten times as many. Default: 60. */
  signInsPerMinute?: number | undefined;
  /** Tell clients apart by the last address in `X-Forwarded-For`. Only for a node that nothing but a proxy reaches. */
  trustProxy?: boolean | undefined;
  allow?: readonly AllowedContract[] | undefined;
  /** Nodes that share one honour each other's nonces and tokens. Default: the node's own storage. */
  store?: SignInStore | undefined;
}
