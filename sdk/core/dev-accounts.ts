import { HDNodeWallet } from 'ethers';

/** Hardhat's and anvil's well-known test accounts. Anyone can spend from them: never fund one on a real chain. */
const DEV_MNEMONIC = 'test test test test test test test test test test test junk';

/** How many of them a local chain funds. */
export const DEV_ACCOUNT_COUNT = 20;

let root: HDNodeWallet | undefined;

export function devAccount(index: number): HDNodeWallet {
  root ??= HDNodeWallet.fromPhrase(DEV_MNEMONIC, '', "m/44'/60'/0'/0");
  return root.deriveChild(index);
}
