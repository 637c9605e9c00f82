import { base64urlnopad } from '@scure/base';
import type { Signer } from 'ethers';
import { createLock } from '../core/async';
import { AntennaError } from '../core/errors';
import { sameAddress, toAddress } from '../core/inputs';
import { isRecord, tryJson, tryUtf8 } from '../core/text';
import { httpTransport, toBearerToken, toRpcUrl } from './http';
import { refusedWith, RpcError } from './rpc-error';
import { type Transport, withRetries } from './transport';

/** A user's token for a private node. */
export interface Login {
  token: string;
  address: string;
  /** In seconds since 1970. Null if the token does not say. */
  expiresAt: number | null;
}

/** All that signing in needs of a wallet. */
export type LoginSigner = Pick<Signer, 'getAddress' | 'signMessage'>;

const METHOD_NOT_FOUND = -32601;
const MAX_SIGN_INS_PER_REQUEST = 2;

const isUnauthorized = (error: unknown): boolean => refusedWith(error, /^unauthorized$/);

/** What a JWT says about itself, unchecked. Any other token says nothing. */
export function claimsOf(token: string): { address?: string; exp?: number } {
  try {
    const claims = tryJson(tryUtf8(base64urlnopad.decode(token.split('.')[1] ?? '')) ?? '');
    const { address, exp } = isRecord(claims) ? claims : {};
    return { ...(typeof address === 'string' && { address }), ...(typeof exp === 'number' && { exp }) };
  } catch {
    return {};
  }
}

/** EIP-4361. The host comes from the URL in use, never from the node, so a login is no good at any other. */
function loginText(url: URL, address: string, chainId: number, nonce: string): string {
  // A browser wallet warns unless the domain is the page's.
  const page = (globalThis as { location?: { host?: string } }).location?.host;
  return [
    `${page || url.host} wants you to sign in with your Ethereum account:`,
    address,
    '',
    'Sign in to this Antenna node. This sends no transaction.',
    '',
    `URI: ${url.origin}`,
    'Version: 1',
    `Chain ID: ${chainId}`,
    `Nonce: ${nonce}`,
    `Issued At: ${new Date().toISOString()}`,
  ].join('\n');
}

function signInFailed(url: URL, why: string, hint: string): AntennaError {
  return new AntennaError('SIGN_IN_FAILED', `Could not sign in to ${url.origin}: ${why}.`, { hint });
}

function explainSignIn(url: URL, error: unknown): unknown {
  if (isRecord(error) && error.code === 'ACTION_REJECTED') {
    return new AntennaError('REJECTED', 'The wallet declined to sign in.', { hint: 'Approve the message to go on.' });
  }
  if (!(error instanceof RpcError) || error.retryable) return error;
  if (error.rpcCode === METHOD_NOT_FOUND) return signInFailed(url, 'it has no sign-in', 'It needs no token.');
  const why = error.reason.replace(/^[^:]*: |\.$/g, '');
  return signInFailed(url, why, 'Use an address that its operator lists, or ask the operator for a token.');
}

async function requestToken(url: URL, send: Transport, signer: LoginSigner): Promise<string> {
  try {
    const [address, chainId, nonce] = await Promise.all([
      signer.getAddress().then(toAddress),
      send('eth_chainId', []),
      send('siwe_getNonce', []),
    ]);
    // Anything else would let the node write lines of its own into what the wallet signs.
    if (typeof nonce !== 'string' || !/^[a-z0-9]{8,128}$/i.test(nonce)) {
      throw signInFailed(url, 'its nonce is not 8 to 128 letters and digits', 'Nothing was signed. Check the RPC URL.');
    }
    const text = loginText(url, address, Number(chainId), nonce);
    return toBearerToken(String(await send('siwe_signIn', [text, await signer.signMessage(text)])));
  } catch (error) {
    throw explainSignIn(url, error);
  }
}

/** Signs in to a private node, for a token that other tools can use. A client signs in by itself, and needs none. */
export async function signIn({ rpcUrl, signer }: { rpcUrl: string; signer: LoginSigner }): Promise<Login> {
  const url = toRpcUrl(rpcUrl);
  const token = await requestToken(url, withRetries(httpTransport(url)), signer);
  return { token, address: await signer.getAddress(), expiresAt: claimsOf(token).exp ?? null };
}

function refusal(method: string, why: string, hint: string): AntennaError {
  return new AntennaError('UNAUTHORIZED', `The private node refused ${method}: ${why}.`, { hint });
}

/** A transport that signs in when the node asks, and again whenever its token has run out. */
export function signingInTransport(url: URL, signer: Signer | undefined, givenToken?: string): Transport {
  let token = givenToken;
  const send = withRetries(httpTransport(url, () => token));
  const lock = createLock();

  /** A refusal gives no reason. Every user may ask for their own nonce, so this tells a dead token from a plain no. */
  const isSignedInAs = (address: string): Promise<boolean> =>
    send('eth_getTransactionCount', [address, 'latest']).then(
      () => true,
      (error: unknown) => (isUnauthorized(error) ? false : Promise.reject(error as Error)),
    );

  /** Throws unless a request that was refused under `used` is worth sending again. */
  async function recover(method: string, used: string | undefined): Promise<void> {
    if (token !== used) return;
    const holder = token === undefined ? undefined : claimsOf(token).address;
    const address = await signer?.getAddress();
    const isOthers = holder !== undefined && address !== undefined && !sameAddress(holder, address);
    if (isOthers) throw refusal(method, `the token is not for ${address}`, "Give that wallet's token, or none.");
    if (holder !== undefined && (await isSignedInAs(holder))) {
      const hint = 'For a private topic, ask one of its admins for access; for anything else, ask the operator.';
      throw refusal(method, 'this wallet may not see or do that', hint);
    }
    // A token that the user gave is renewed only if it is this wallet's: an admin must not turn into a user unawares.
    if (token !== undefined && (!signer || (token === givenToken && holder === undefined))) {
      throw refusal(method, 'the token is wrong or has expired', 'Check it, or get a new one with `antenna login`.');
    }
    if (!signer) throw refusal(method, 'it needs a sign-in', 'Give a wallet to sign in with, or a token.');
    token = await requestToken(url, send, signer);
  }

  return async (method, params) => {
    for (let attempt = 0; ; attempt++) {
      const used = token;
      try {
        return await send(method, params);
      } catch (error) {
        if (!isUnauthorized(error) || attempt === MAX_SIGN_INS_PER_REQUEST) throw error;
        await lock(() => recover(method, used));
      }
    }
  };
}

/** For a provider of the user's, to which no token can be added. */
export function explainingRefusals(send: Transport): Transport {
  return (method, params) =>
    send(method, params).catch((error: unknown) => {
      if (!isUnauthorized(error)) throw error;
      throw refusal(method, "the provider's token, if it has one, does not allow it", 'To sign in, give an rpcUrl.');
    });
}
