import { hashMessage, recoverAddress } from 'ethers';
import { SiweMessage } from 'siwe';
import { messageOf } from '../../../core/errors';
import { quote } from '../../../core/text';
import type { Hex } from '../../bytes';
import { RpcCode, RpcError } from '../../errors';
import { type Site, parseSite, siteOfUri } from './sites';

/** The parser's time grows with the text, and anyone may send one. */
export const MAX_LOGIN_LENGTH = 2048;
export const NONCE_SECONDS = 300;
/** How far a client's clock may be from the node's. */
const CLOCK_SKEW_SECONDS = 300;

/** What a node expects of a login. Times are in seconds since 1970. */
export interface LoginRules {
  now: number;
  chainId: number;
  admitsDomain(site: Site): boolean;
  admitsUri(site: Site): boolean;
  /** Undefined for a nonce that is not the node's, or has expired. */
  nonceIssuedAt(nonce: string): number | undefined;
  /** ERC-1271. */
  isContractSignature(wallet: Hex, digest: string, signature: string): Promise<boolean>;
}

export interface Login {
  address: Hex;
  nonce: string;
  nonceExpiresAt: number;
  /** The message's own expiry, or Infinity. */
  expiresAt: number;
}

export function invalidLogin(problem: string): RpcError {
  return new RpcError(RpcCode.InvalidParams, problem, problem);
}

export function parseLogin(text: string): SiweMessage {
  if (text.length > MAX_LOGIN_LENGTH) throw invalidLogin(`invalid message: longer than ${MAX_LOGIN_LENGTH} characters`);
  try {
    return new SiweMessage(text);
  } catch (error) {
    const line = /line (?:number was )?(\d+)/.exec(messageOf(error))?.[1];
    throw invalidLogin(`invalid message: not EIP-4361${line === undefined ? '' : `, from line ${line} on`}`);
  }
}

const secondsOf = (time: string | undefined): number | undefined =>
  time === undefined ? undefined : Date.parse(time) / 1000;

/** Each comparison is written so that a time which cannot be read, and so is NaN, fails it. */
function problemWith(message: SiweMessage, nonceIssuedAt: number, rules: LoginRules): string | undefined {
  const { scheme, domain, uri, chainId } = message;
  const [from, to] = [parseSite(scheme ? `${scheme}://${domain}` : domain), siteOfUri(uri)];
  if (!from || !rules.admitsDomain(from)) return `the domain ${quote(domain)} is not among the node's auth.domains`;
  if (!to || !rules.admitsUri(to)) return `the URI ${quote(uri)} is neither this node's nor among its auth.domains`;
  if (chainId !== rules.chainId) return `it is for chain ${chainId}, and this is chain ${rules.chainId}`;

  const sinceNonce = (secondsOf(message.issuedAt) ?? NaN) - nonceIssuedAt;
  const isFresh = sinceNonce >= -CLOCK_SKEW_SECONDS && sinceNonce <= NONCE_SECONDS + CLOCK_SKEW_SECONDS;
  if (!isFresh) return "its Issued At is far from the node's time: check the clock";
  if (!((secondsOf(message.expirationTime) ?? Infinity) > rules.now)) return 'it has expired';
  if (!((secondsOf(message.notBefore) ?? 0) <= rules.now)) return 'it is not valid yet';
  return undefined;
}

function signerOf(digest: string, signature: string): string | undefined {
  try {
    return recoverAddress(digest, signature).toLowerCase();
  } catch {
    return undefined;
  }
}

/** Checks everything about a signed EIP-4361 message but that its nonce is unspent. */
export async function verifyLogin(text: string, signature: string, rules: LoginRules): Promise<Login> {
  const message = parseLogin(text);
  const { nonce } = message;
  const nonceIssuedAt = rules.nonceIssuedAt(nonce);
  if (nonceIssuedAt === undefined) throw invalidLogin('invalid message nonce: unknown or expired');
  const problem = problemWith(message, nonceIssuedAt, rules);
  if (problem) throw invalidLogin(`invalid message: ${problem}`);

  const [address, digest] = [message.address.toLowerCase() as Hex, hashMessage(text)];
  if (signerOf(digest, signature) !== address && !(await rules.isContractSignature(address, digest, signature))) {
    throw invalidLogin('invalid message or signature');
  }
  const expiresAt = Math.floor(secondsOf(message.expirationTime) ?? Infinity);
  return { address, nonce, nonceExpiresAt: nonceIssuedAt + NONCE_SECONDS, expiresAt };
}
