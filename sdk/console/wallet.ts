import { BrowserProvider, type Eip1193Provider, JsonRpcSigner, type Signer } from 'ethers';
import { quantity } from '../chain/rpc';
import { claimsOf, signIn } from '../chain/sign-in';
import { devAccount } from '../core/dev-accounts';
import { AntennaError } from '../core/errors';
import { sameAddress, toAddress } from '../core/inputs';
import { isRecord } from '../core/text';
import type { Site } from './site';

export interface Wallet {
  signer: Signer;
  address: string;
  /** The test account's number, or `browser`. */
  choice: number | 'browser';
  /** For a private node. */
  token?: string | undefined;
}

type Injected = Eip1193Provider &
  Partial<Record<'on' | 'removeListener', (event: string, listener: () => void) => void>>;

/** The choice and the token are kept for each tab, so that two tabs can be two people. No key is ever stored. */
const CHOICE_KEY = 'antenna.v1.wallet';
const TOKEN_KEY = 'antenna.v1.token';
const USER_REJECTED = 4001;
const UNKNOWN_CHAIN = 4902;

export function browserWallet(): Injected | undefined {
  return (window as { ethereum?: Injected }).ethereum;
}

async function request(method: string, ...params: unknown[]): Promise<unknown> {
  const injected = browserWallet();
  if (!injected) {
    throw new AntennaError('NO_BROWSER_WALLET', 'This browser has no wallet.', { hint: 'Install one, and reload.' });
  }
  return injected.request({ method, params }).catch((error: unknown) => {
    if (!isRecord(error) || error.code !== USER_REJECTED) throw error;
    throw new AntennaError('REJECTED', 'The wallet declined.', { hint: 'Approve its prompt to go on.' });
  });
}

export function switchChain(chainId: number): Promise<unknown> {
  return request('wallet_switchEthereumChain', { chainId: quantity(chainId) });
}

/** A wallet cannot send a header, so on a private node its RPC URL carries a token. */
export function rpcUrlForWallet({ rpcUrl }: Site, { token }: Wallet): string {
  return token === undefined ? rpcUrl : `${rpcUrl}?token=${token}`;
}

async function joinChain(site: Site, wallet: Wallet): Promise<void> {
  if (Number(await request('eth_chainId')) === site.chainId) return;
  await switchChain(site.chainId).catch(async (error: unknown) => {
    if (!isRecord(error) || error.code !== UNKNOWN_CHAIN) throw error;
    await request('wallet_addEthereumChain', {
      chainId: quantity(site.chainId),
      chainName: `Antenna ${site.chainId}`,
      nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
      rpcUrls: [rpcUrlForWallet(site, wallet)],
    });
  });
}

async function fromBrowser(method: 'eth_accounts' | 'eth_requestAccounts'): Promise<Wallet | undefined> {
  const [account] = (await request(method)) as string[];
  if (account === undefined) return undefined;
  const provider = new BrowserProvider(browserWallet() as Injected, 'any', { cacheTimeout: -1 });
  const address = toAddress(account);
  return { signer: new JsonRpcSigner(provider, address), address, choice: 'browser' };
}

function testAccount(choice: number): Wallet {
  const signer = devAccount(choice);
  return { signer, address: signer.address, choice };
}

/** Undefined disconnects. */
export async function chooseWallet(site: Site, choice: Wallet['choice'] | undefined): Promise<Wallet | undefined> {
  let wallet = typeof choice === 'number' ? testAccount(choice) : undefined;
  if (choice === 'browser') wallet = await fromBrowser('eth_requestAccounts');
  if (wallet && site.isPrivate) wallet.token = (await signIn({ rpcUrl: site.rpcUrl, signer: wallet.signer })).token;
  if (wallet?.choice === 'browser') await joinChain(site, wallet);
  sessionStorage.setItem(CHOICE_KEY, String(wallet?.choice ?? ''));
  sessionStorage.setItem(TOKEN_KEY, wallet?.token ?? '');
  return wallet;
}

/** The wallet that this tab had before a reload. It prompts for nothing. */
export async function restoreWallet({ hasTestAccounts, isPrivate }: Site): Promise<Wallet | undefined> {
  const [choice, token] = [sessionStorage.getItem(CHOICE_KEY) ?? '', sessionStorage.getItem(TOKEN_KEY) ?? ''];
  let wallet = hasTestAccounts && /^\d$/.test(choice) ? testAccount(Number(choice)) : undefined;
  if (choice === 'browser') wallet = await fromBrowser('eth_accounts').catch(() => undefined);
  if (!wallet || !isPrivate) return wallet;
  const { address = '', exp = 0 } = claimsOf(token);
  return sameAddress(address, wallet.address) && exp > Date.now() / 1000 ? { ...wallet, token } : undefined;
}

export function onAccountChange(listener: () => void): () => void {
  browserWallet()?.on?.('accountsChanged', listener);
  return () => browserWallet()?.removeListener?.('accountsChanged', listener);
}
