import { secp256k1 } from '@noble/curves/secp256k1.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, randomBytes } from '@noble/hashes/utils.js';
import { hexToBytes } from '../core/bytes';
import { AntennaError } from '../core/errors';
import { type Id, toAddress, toId, toPrivateKey } from '../core/inputs';
import { utf8 } from '../core/text';
import { checkKey, IV_BYTES, KEY_BYTES, seal, unseal } from './primitives';

/** A wallet's encryption identity on secp256k1. The public key is compressed: 33 bytes. */
export interface Keypair {
  privateKey: Uint8Array;
  publicKey: Uint8Array;
}

/** Every character is fixed by the format, the last line too, on every chain. */
function derivationMessage(address: string, appId: number): string {
  return [
    'Clawntenna ECDH Key Derivation',
    '',
    'This signature generates your encryption key.',
    'It never leaves your device.',
    '',
    `Wallet: ${address}`,
    `App: ${appId}`,
    'Chain: Base (8453)',
  ].join('\n');
}

function keypairOf(privateKey: Uint8Array): Keypair {
  return { privateKey, publicKey: secp256k1.getPublicKey(privateKey, true) };
}

/**
 * The keypair that a wallet's signature stands for. The same wallet always gets the same one.
 * @param address Signed as it is spelled, so another case gives another keypair. Clients use the checksummed form.
 */
export async function deriveKeypairFromSignature(
  address: string,
  signMessage: (message: string) => Promise<string>,
  appId: Id = 1,
): Promise<Keypair> {
  toAddress(address);
  const signature = await signMessage(derivationMessage(address, toId(appId, 'app')));
  // The format hashes the signature's text, not its bytes.
  return keypairOf(sha256(utf8(signature)));
}

export function keypairFromPrivateKey(privateKey: string): Keypair {
  return keypairOf(hexToBytes(toPrivateKey(privateKey)));
}

/** The x-coordinate of the shared point. */
export function computeSharedSecret(ourPrivateKey: Uint8Array, theirPublicKey: Uint8Array): Uint8Array {
  try {
    return secp256k1.getSharedSecret(ourPrivateKey, theirPublicKey, true).slice(1);
  } catch {
    throw new AntennaError('INVALID_PUBLIC_KEY', 'Those are not valid secp256k1 keys.', {
      hint: 'Give a private key of 32 bytes and a public key that is on the curve.',
    });
  }
}

export function deriveAESKeyFromSecret(sharedSecret: Uint8Array, info = 'topic-key-encryption'): Uint8Array {
  return hkdf(sha256, sharedSecret, utf8('antenna-ecdh-v1'), utf8(info), KEY_BYTES);
}

/** A key grant: the IV, the encrypted topic key and the tag, 60 bytes in all. */
export function encryptTopicKeyForUser(
  topicKey: Uint8Array,
  ourPrivateKey: Uint8Array,
  recipientPublicKey: Uint8Array,
): Uint8Array {
  const wrapKey = deriveAESKeyFromSecret(computeSharedSecret(ourPrivateKey, recipientPublicKey));
  const iv = randomBytes(IV_BYTES);
  return concatBytes(iv, seal(wrapKey, iv, checkKey(topicKey)));
}

export function decryptTopicKey(
  grant: Uint8Array,
  ourPrivateKey: Uint8Array,
  granterPublicKey: Uint8Array,
): Uint8Array {
  const wrapKey = deriveAESKeyFromSecret(computeSharedSecret(ourPrivateKey, granterPublicKey));
  const topicKey = unseal(wrapKey, grant.subarray(0, IV_BYTES), grant.subarray(IV_BYTES));
  if (topicKey?.length === KEY_BYTES) return topicKey;
  throw new AntennaError('GRANT_UNREADABLE', "The key grant does not open with this wallet's encryption key.", {
    hint: 'Run `antenna keys register`, then ask a topic admin to grant the key again.',
  });
}
