import { HDNodeWallet } from 'ethers';
import type { HttpNetworkAccountsConfig, Network } from 'hardhat/types';
import { invalidInput } from '../../sdk/core/errors';
import { toInteger } from '../../sdk/core/inputs';
import { pickTarget } from '../cli/target';
import type { GlobalFlags, Target } from '../session';

function keyOf(accounts: Exclude<HttpNetworkAccountsConfig, 'remote'>, account = '0'): string {
  const count = Array.isArray(accounts) ? accounts.length : accounts.count;
  const index = toInteger(account, 'account', 0);
  if (index >= count)
    throw invalidInput(`The network has ${count} accounts.`, 'Count from 0, or add one to its config.');
  if (Array.isArray(accounts)) return accounts[index] as string;
  const { mnemonic, passphrase, path, initialIndex } = accounts;
  const fullPath = `${path.replace(/\/$/, '')}/${initialIndex + index}`;
  return HDNodeWallet.fromPhrase(mnemonic.trim(), passphrase, fullPath).privateKey;
}

/** Hardhat's provider cannot sign in, so a private node is reached by its URL. Undefined for any other network. */
export async function privateTarget(
  { name, config, provider }: Network,
  flags: GlobalFlags,
): Promise<Target | undefined> {
  if (!('url' in config)) return undefined;
  const isPrivate = await provider.request({ method: 'siwe_getNonce' }).then(
    () => true,
    () => false,
  );
  if (!isPrivate) return undefined;

  const { accounts, url, httpHeaders } = config;
  const header = Object.entries(httpHeaders).find(([field]) => /^authorization$/i.test(field))?.[1];
  const token = flags.token ?? /^Bearer (.+)/i.exec(header ?? '')?.[1];
  const hasOwnKeys = flags.key === undefined && accounts !== 'remote';
  const wallet = hasOwnKeys ? { key: keyOf(accounts, flags.account) } : { key: flags.key, account: flags.account };
  return { ...(await pickTarget({ ...wallet, rpc: url, token })), name };
}
