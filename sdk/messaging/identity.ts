import { accountOf } from '../chain/connection';
import { write, type WriteOptions, type Written } from '../chain/writes';
import { remember } from '../core/async';
import { bytesToHex } from '../core/bytes';
import { AntennaError } from '../core/errors';
import { isRecord } from '../core/text';
import { deriveKeypairFromSignature, type Keypair } from '../crypto/ecdh';
import type { Context } from './context';

export function deriveIdentity(ctx: Context, appId: number): Promise<Keypair> {
  const { address, signer } = accountOf(ctx);
  const sign = (message: string): Promise<string> =>
    signer.signMessage(message).catch((error: unknown) => {
      if (!isRecord(error) || error.code !== 'ACTION_REJECTED') throw error;
      throw new AntennaError('REJECTED', 'The wallet declined the signature that its encryption key comes from.', {
        hint: 'Approve it to use private topics.',
      });
    });
  return deriveKeypairFromSignature(address, sign, appId);
}

/** The wallet's encryption keypair. It takes one signature, asked for when it is first needed. */
export function identityOf(ctx: Context): Promise<Keypair> {
  return remember(ctx.memory.identity, null, () => deriveIdentity(ctx, 1));
}

/** How the public key on chain compares with the one that this wallet derives. */
export async function registrationOf(ctx: Context): Promise<'none' | 'current' | 'different'> {
  const { address } = accountOf(ctx);
  if (!(await ctx.keyManager.hasPublicKey(address))) return 'none';
  const [registered, { publicKey }] = await Promise.all([ctx.keyManager.getPublicKey(address), identityOf(ctx)]);
  return registered === bytesToHex(publicKey) ? 'current' : 'different';
}

export function keyMismatch(address: string): AntennaError {
  return new AntennaError('KEY_MISMATCH', `The public key registered for ${address} is not the one that it derives.`, {
    hint: 'Load the keypair that made it, or replace it with `antenna keys register --force` and have its grants made again.',
  });
}

export async function publishPublicKey(ctx: Context, options?: WriteOptions): Promise<Written> {
  const { publicKey } = await identityOf(ctx);
  return write(ctx, ctx.keyManager.registerPublicKey.populateTransaction(publicKey), options);
}

/** Registers the wallet's public key if it has none. It never replaces one: grants made to that would stop opening. */
export async function ensurePublicKey(ctx: Context): Promise<Keypair> {
  const registration = await registrationOf(ctx);
  if (registration === 'different') throw keyMismatch(accountOf(ctx).address);
  if (registration === 'none') await publishPublicKey(ctx);
  return identityOf(ctx);
}
