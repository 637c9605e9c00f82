import { type Signer, Wallet } from 'ethers';
import { chainIdAt, isLoopback, toRpcUrl } from '../../sdk/chain/http';
import { type ChainPreset, findChain, getChain, wrongChain } from '../../sdk/chain/presets';
import { claimsOf } from '../../sdk/chain/sign-in';
import { DEV_ACCOUNT_COUNT, devAccount } from '../../sdk/core/dev-accounts';
import { invalidInput } from '../../sdk/core/errors';
import { sameAddress, toInteger, toPrivateKey } from '../../sdk/core/inputs';
import type { GlobalFlags, Target } from '../session';
import { fromEnv, knownChains, readConfig } from '../state/home';
import { storedWallet } from '../state/keystore';

/** That of `antenna dev`. */
const LOCAL_CHAIN_ID = 1337;

/** The private key that the flags or the environment give. `--account` comes before the environment. */
function givenKey({ key, account }: GlobalFlags): string | undefined {
  if (key !== undefined && account !== undefined)
    throw invalidInput('Both --key and --account were given.', 'Give one.');
  const given = key ?? (account === undefined ? fromEnv('ANTENNA_PRIVATE_KEY') : undefined);
  return given === undefined ? undefined : toPrivateKey(given);
}

/** With another wallet's token, a command reads as that wallet and signs nothing. */
async function defaultSigner(isLocal: boolean, token = ''): Promise<Signer | undefined> {
  const signer = (await storedWallet()) ?? (isLocal ? devAccount(0) : undefined);
  const holder = claimsOf(token).address;
  return signer && holder !== undefined && !sameAddress(holder, signer.address) ? undefined : signer;
}

async function pickSigner({ account, token }: GlobalFlags, isLocal: boolean): Promise<Signer | undefined> {
  if (account === undefined) return defaultSigner(isLocal, token);
  if (isLocal) return devAccount(toInteger(account, 'test account', 0, DEV_ACCOUNT_COUNT - 1));
  throw invalidInput(
    "--account is for local chains only, since everyone knows the test accounts' keys.",
    'Run `antenna init`, or pass --key.',
  );
}

async function pickEndpoint(
  flags: GlobalFlags,
  chains: ChainPreset[],
): Promise<{ named?: ChainPreset; rpcUrl: string }> {
  const givenUrl = flags.rpc ?? fromEnv('ANTENNA_RPC_URL');
  const chainName = flags.chain ?? (givenUrl === undefined ? (await readConfig()).defaultChain : undefined);
  const named = chainName === undefined ? undefined : getChain(chainName, chains);
  return { named, rpcUrl: givenUrl ?? named?.rpcUrl ?? '' };
}

/** The wallet, for when the endpoint does not answer, and the chain's id if its name tells. */
export async function offlineWallet(
  flags: GlobalFlags,
): Promise<{ signer: Signer; chainId: number | undefined } | undefined> {
  const [privateKey, { named, rpcUrl }] = [givenKey(flags), await pickEndpoint(flags, await knownChains())];
  const isLocal = isLoopback(toRpcUrl(rpcUrl));
  const signer = privateKey === undefined ? await pickSigner(flags, isLocal) : new Wallet(privateKey);
  return signer && { signer, chainId: named?.name === 'local' ? LOCAL_CHAIN_ID : named?.chainId };
}

/** The chain and the wallet, from the flags, then the environment, then what `antenna init` stored. */
export async function pickTarget(flags: GlobalFlags): Promise<Target> {
  const privateKey = givenKey(flags);
  const token = flags.token ?? fromEnv('ANTENNA_TOKEN');
  const chains = await knownChains();
  const { named, rpcUrl } = await pickEndpoint(flags, chains);

  const chainId = await chainIdAt(rpcUrl, token);
  if (named?.chainId !== undefined && named.chainId !== chainId) throw wrongChain(named.name, named.chainId, chainId);
  // A loopback port may be a tunnel to a public chain.
  const isLocal = isLoopback(toRpcUrl(rpcUrl)) && chainId !== 1 && !findChain(chainId);
  return {
    name: named?.name ?? findChain(chainId, chains)?.name ?? (isLocal ? 'local' : `chain ${chainId}`),
    isLocal,
    options: {
      rpcUrl,
      token,
      privateKey,
      signer: privateKey === undefined ? await pickSigner({ ...flags, token }, isLocal) : undefined,
    },
  };
}
