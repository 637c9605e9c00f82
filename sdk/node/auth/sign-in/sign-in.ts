import type { IncomingHttpHeaders } from 'node:http';
import { z } from 'zod';
import type { Hex } from '../../bytes';
import { limitExceeded } from '../../errors';
import { bytes } from '../../rpc/params';
import { type RpcContext, type RpcMethod, defineMethod } from '../../rpc/registry';
import type { AntennaNode, NodeOptions } from '../../types';
import type { Caller } from '../caller';
import type { AuthOptions } from '../options';
import { isContractSignature } from './contract-wallets';
import { Credentials, nowSeconds } from './credentials';
import { type LoginRules, NONCE_SECONDS, invalidLogin, verifyLogin } from './login';
import { RateLimiter, clientOf } from './rate-limit';
import { type Site, covers, isLoopback, parseSite, toDomain } from './sites';
import type { SignInStore } from './store';

const MAX_SIGNATURE_BYTES = 8192;
const WALLETS_PER_CLIENT = 10;

const signatureParam = bytes.refine((hex) => hex.length <= 2 + 2 * MAX_SIGNATURE_BYTES, 'signature too long');

interface Settings extends AuthOptions {
  credentials: Credentials;
  sites: Site[];
}

/** Trades signed logins for tokens, and tells whose a token is. */
export class SignIn {
  private readonly limiter = new RateLimiter();
  private readonly chainId: number;
  private settings: Settings;

  constructor(
    private readonly node: AntennaNode,
    private readonly nodeOptions: NodeOptions,
    private readonly store: SignInStore,
    private readonly storedSecret: string,
  ) {
    this.chainId = node.chain.rules.config.chainId;
    this.settings = this.toSettings(nodeOptions.auth ?? {});
  }

  /** If the options are wrong, this throws and nothing changes. */
  configure(options: AuthOptions): void {
    this.settings = this.toSettings(options);
  }

  identify({ authorization = '' }: IncomingHttpHeaders): Promise<Caller> {
    return this.settings.credentials.identify(/^Bearer +(\S+)$/i.exec(authorization)?.[1]);
  }

  methods(): RpcMethod[] {
    return [
      defineMethod({ name: 'siwe_getNonce', access: 'anyone', handler: () => this.settings.credentials.issueNonce() }),
      defineMethod({
        name: 'siwe_signIn',
        access: 'anyone',
        params: [z.string(), signatureParam],
        handler: ([text, signature], context) => this.signIn(text, signature, context),
      }),
    ];
  }

  private toSettings(options: AuthOptions): Settings {
    const { adminTokens = [], domains = [], jwtKeys = [] } = options;
    const [signer = { kid: 'stored', secret: this.storedSecret }, ...others] = jwtKeys;
    const credentials = new Credentials(this.chainId, adminTokens, [signer, ...others]);
    return { ...options, credentials, sites: domains.map(toDomain) };
  }

  private async signIn(text: string, signature: Hex, context: RpcContext): Promise<string> {
    this.takeTurn(text, context);
    const { address, nonce, nonceExpiresAt, expiresAt } = await verifyLogin(text, signature, this.rules());
    // Only now, so that a stranger can neither burn somebody's nonce nor fill the store without signing.
    if (!(await this.store.spend(nonce, nonceExpiresAt))) throw invalidLogin('invalid message nonce: used already');
    const { credentials, jwtExpirySecs = 3600 } = this.settings;
    return credentials.issueToken(address, Math.min(expiresAt, nowSeconds() + jwtExpirySecs));
  }

  /** By wallet first: clients share addresses, and one that is stuck in a loop must not use up the others' turns. */
  private takeTurn(text: string, context: RpcContext): void {
    const { signInsPerMinute = 60, trustProxy = false } = this.settings;
    const client = clientOf(context, trustProxy);
    const wallet = /^.{0,400}\n(0x[0-9a-f]{40})\n/i.exec(text)?.[1]?.toLowerCase();
    const hasTurn =
      this.limiter.take(`${client} ${wallet ?? ''}`, signInsPerMinute) &&
      this.limiter.take(client, signInsPerMinute * WALLETS_PER_CLIENT);
    if (!hasTurn) throw limitExceeded('too many requests: sign-in is rate limited, so try again shortly');
  }

  private rules(): LoginRules {
    const { credentials, sites } = this.settings;
    const { corsOrigins = [], dev } = this.nodeOptions;
    const now = nowSeconds();
    const isListed = (site: Site): boolean => (Boolean(dev) && isLoopback(site)) || sites.some((s) => covers(s, site));
    const isByDefault = (site: Site): boolean => sites.length === 0 && (this.isOwn(site) || isAmong(corsOrigins, site));
    return {
      now,
      chainId: this.chainId,
      admitsDomain: (site) => isListed(site) || isByDefault(site),
      admitsUri: (site) => isListed(site) || isByDefault(site) || this.isOwn(site),
      nonceIssuedAt(nonce) {
        const issuedAt = credentials.nonceIssuedAt(nonce);
        return issuedAt !== undefined && now < issuedAt + NONCE_SECONDS ? issuedAt : undefined;
      },
      isContractSignature: (...question) => isContractSignature(this.node, ...question),
    };
  }

  /** From the config alone. The Host header is whatever a relaying impostor wants it to be. */
  private isOwn(site: Site): boolean {
    const listening = parseSite(this.node.url);
    const isHere = listening && (site.hostname === listening.hostname || (isLoopback(site) && isLoopback(listening)));
    return (isHere && site.port === listening.port) || isAmong(this.nodeOptions.allowedHosts ?? [], site);
  }
}

function isAmong(entries: readonly string[], site: Site): boolean {
  return entries.some((text) => {
    const entry = parseSite(text);
    return entry !== undefined && covers(entry, site);
  });
}
