import {
  AbstractSigner,
  encryptKeystoreJson,
  getAddress,
  isKeystoreJson,
  type Provider,
  type Signer,
  type TransactionRequest,
  type TypedDataDomain,
  type TypedDataField,
  Wallet,
} from 'ethers';
import { lazy } from '../../sdk/core/async';
import { AntennaError, invalidInput } from '../../sdk/core/errors';
import { isRecord } from '../../sdk/core/text';
import { writeFileAtomically } from '../files';
import { canPrompt, prompt } from '../prompt';
import { damaged, fromEnv, homePath, readIfPresent } from './home';

export function keystorePath(): string {
  return homePath('keystore.json');
}

async function passphrase(purpose: 'unlock' | 'lock'): Promise<string> {
  const given = fromEnv('ANTENNA_PASSPHRASE');
  if (given !== undefined) return given;
  if (!canPrompt()) {
    throw new AntennaError('NO_PASSPHRASE', `A passphrase is needed to ${purpose} the keystore.`, {
      hint: 'Set ANTENNA_PASSPHRASE, or run this in a terminal.',
    });
  }
  const typed = await prompt('Keystore passphrase: ', { isSecret: true });
  if (purpose === 'unlock') return typed;
  if (typed !== '' && typed === (await prompt('The same again: ', { isSecret: true }))) return typed;
  throw invalidInput('The passphrase was empty, or the two differed.', 'Nothing was saved. Try again.');
}

/** Knows its address, and asks for the passphrase only when it first has to sign. */
class LockedWallet extends AbstractSigner {
  constructor(
    readonly address: string,
    private readonly unlock: () => Promise<Signer>,
    provider?: Provider | null,
  ) {
    super(provider);
  }

  getAddress(): Promise<string> {
    return Promise.resolve(this.address);
  }

  connect(provider: Provider | null): Signer {
    return new LockedWallet(this.address, this.unlock, provider);
  }

  async signTransaction(transaction: TransactionRequest): Promise<string> {
    return (await this.unlock()).signTransaction(transaction);
  }

  async signMessage(message: string | Uint8Array): Promise<string> {
    return (await this.unlock()).signMessage(message);
  }

  async signTypedData(
    domain: TypedDataDomain,
    types: Record<string, TypedDataField[]>,
    value: Record<string, unknown>,
  ): Promise<string> {
    return (await this.unlock()).signTypedData(domain, types, value);
  }
}

async function readKeystore(): Promise<{ json: string; address: string } | undefined> {
  const keystore = await readIfPresent(keystorePath());
  if (keystore === undefined) return undefined;
  const json = JSON.stringify(keystore);
  const address = isRecord(keystore) && typeof keystore.address === 'string' ? keystore.address.toLowerCase() : '';
  if (isKeystoreJson(json) && /^(0x)?[0-9a-f]{40}$/.test(address)) return { json, address: getAddress(address) };
  throw damaged(keystorePath(), 'is not a version 3 keystore');
}

/** The wallet that `antenna init` stored, if any. */
export async function storedWallet(): Promise<(Signer & { address: string }) | undefined> {
  const keystore = await readKeystore();
  if (!keystore) return undefined;
  const unlock = lazy(async () =>
    Wallet.fromEncryptedJson(keystore.json, await passphrase('unlock')).catch(() => {
      throw new AntennaError('WRONG_PASSPHRASE', 'The passphrase does not open the keystore.', {
        hint: 'Check it, or ANTENNA_PASSPHRASE if that is set.',
      });
    }),
  );
  return new LockedWallet(keystore.address, unlock);
}

/** Stores a key, encrypted. A keystore that it replaces is kept beside it, since it may be the only copy of a key. */
export async function storeWallet({ address, privateKey }: { address: string; privateKey: string }): Promise<void> {
  const json = await encryptKeystoreJson({ address, privateKey }, await passphrase('lock'));
  const earlier = await readKeystore();
  if (earlier) await writeFileAtomically(homePath(`keystore.${earlier.address}.json`), earlier.json, 0o600);
  await writeFileAtomically(keystorePath(), json, 0o600);
}
