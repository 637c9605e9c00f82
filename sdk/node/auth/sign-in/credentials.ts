import { createHash, createHmac, createSecretKey, type KeyObject, randomBytes, timingSafeEqual } from 'node:crypto';
import { getAddress } from 'ethers';
import { SignJWT, jwtVerify } from 'jose';
import { invalidInput } from '../../../core/errors';
import { quote } from '../../../core/text';
import type { Hex } from '../../bytes';
import { Cache } from '../../cache';
import { ADMIN, ANONYMOUS, type Caller } from '../caller';
import type { JwtKey } from '../options';

const ALGORITHM = 'HS256';
const MIN_SECRET_LENGTH = 32;
const TOKEN = /^[\x21-\x7e]{1,4096}$/;

export const nowSeconds = (): number => Math.floor(Date.now() / 1000);
const sha256 = (text: string): Buffer => createHash('sha256').update(text).digest();

/** The error gives a position, never the token. */
function adminDigest(token: string, index: number): Buffer {
  const isHash = /^sha256:/i.test(token);
  if (isHash && /^[0-9a-f]{64}$/i.test(token.slice(7))) return Buffer.from(token.slice(7), 'hex');
  if (!isHash && TOKEN.test(token)) return sha256(token);
  throw invalidInput(
    `Admin token number ${index + 1} is unusable.`,
    'Give 1 to 4096 ASCII characters with no spaces, or sha256: and 64 hex digits.',
  );
}

function toKeyMap(keys: readonly JwtKey[]): Map<string, KeyObject> {
  const byKid = new Map<string, KeyObject>();
  for (const { kid, secret } of keys) {
    if (byKid.has(kid)) throw invalidInput(`Two JWT keys have the kid ${quote(kid)}.`, 'Give each its own.');
    if (secret.length < MIN_SECRET_LENGTH) {
      throw invalidInput(
        `The secret of the JWT key ${quote(kid)} is shorter than ${MIN_SECRET_LENGTH} characters.`,
        'Make one with `openssl rand -hex 32`.',
      );
    }
    byKid.set(kid, createSecretKey(secret, 'utf8'));
  }
  return byKid;
}

/** Makes and recognizes tokens and nonces, under one set of keys. A rotation replaces the whole object. */
export class Credentials {
  private readonly admins: Buffer[];
  private readonly keys: Map<string, KeyObject>;
  private readonly signer: [kid: string, key: KeyObject];
  private readonly audience: string;
  /** By the token's digest. */
  private readonly verified = new Cache<string, Extract<Caller, { role: 'user' }>>(4096);

  constructor(chainId: number, adminTokens: readonly string[], keys: readonly [JwtKey, ...JwtKey[]]) {
    this.admins = adminTokens.map(adminDigest);
    this.keys = toKeyMap(keys);
    this.signer = [keys[0].kid, this.keys.get(keys[0].kid) as KeyObject];
    this.audience = `eip155:${chainId}`;
  }

  /** A token that is unknown, damaged or expired is the same as none. */
  async identify(token: string | undefined): Promise<Caller> {
    if (token === undefined || !TOKEN.test(token)) return ANONYMOUS;
    const digest = sha256(token);
    // Every entry is compared, so the time taken says nothing of which one matched.
    if (this.admins.filter((admin) => timingSafeEqual(admin, digest)).length > 0) return ADMIN;

    const user = this.verified.get(digest.toString('hex')) ?? (await this.verify(token));
    return user && user.expiresAt > nowSeconds() ? this.verified.set(digest.toString('hex'), user) : ANONYMOUS;
  }

  issueToken(address: string, expiresAt: number): Promise<string> {
    const [kid, key] = this.signer;
    return new SignJWT({ address: getAddress(address) })
      .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid })
      .setSubject(getAddress(address))
      .setAudience(this.audience)
      .setIssuedAt()
      .setExpirationTime(expiresAt)
      .sign(key);
  }

  /** Its time, some random bytes and a MAC. Nothing is stored, so asking for any number of them costs no memory. */
  issueNonce(): string {
    const body = nowSeconds().toString(16).padStart(12, '0') + randomBytes(10).toString('hex');
    return body + this.nonceMac(this.signer[1], body);
  }

  /** When a nonce was made, in seconds, or undefined if it is not one of ours. */
  nonceIssuedAt(nonce: string): number | undefined {
    if (!/^[0-9a-f]{64}$/.test(nonce)) return undefined;
    const [body, mac] = [nonce.slice(0, 32), Buffer.from(nonce.slice(32))];
    const isOurs = [...this.keys.values()].some((key) => timingSafeEqual(Buffer.from(this.nonceMac(key, body)), mac));
    return isOurs ? parseInt(body.slice(0, 12), 16) : undefined;
  }

  /** The spaces keep this apart from anything that a JWT's signature covers. */
  private nonceMac(key: KeyObject, body: string): string {
    return createHmac('sha256', key).update(`nonce ${this.audience} ${body}`).digest('hex').slice(0, 32);
  }

  private async verify(token: string): Promise<Extract<Caller, { role: 'user' }> | undefined> {
    const keyOf = ({ kid }: { kid?: string }): KeyObject => {
      const key = this.keys.get(kid ?? '');
      if (!key) throw new Error('unknown kid');
      return key;
    };
    const rules = { algorithms: [ALGORITHM], audience: this.audience };
    const { sub = '', exp } = (await jwtVerify(token, keyOf, rules).catch(() => undefined))?.payload ?? {};
    if (exp === undefined || !/^0x[0-9a-f]{40}$/i.test(sub)) return undefined;
    return { role: 'user', address: sub.toLowerCase() as Hex, expiresAt: exp };
  }
}
