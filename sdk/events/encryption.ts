// A sealed message's data: a version byte, a one-time public key (33), an IV (12), and then AES-256-GCM.
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { randomBytes } from '@noble/hashes/utils.js';
import { toBytes } from '../core/bytes';
import { AntennaError } from '../core/errors';
import {
  computeSharedSecret,
  deriveAESKeyFromSecret,
  deriveKeypairFromSignature,
  type Keypair,
  keypairFromPrivateKey,
} from '../crypto/ecdh';
import { IV_BYTES, seal, unseal } from '../crypto/primitives';
import { Binary } from './binary';

const VERSION = 1;
const IV_AT = 1 + 33;

/** A secp256k1 public key, or where to look it up: an `Antenna` client, or a TopicKeyManager contract. */
export type RecipientKey = string | Uint8Array | { getPublicKey(address: string): Promise<string | Uint8Array> };

/** A private key, or the wallet that derives the key which it registered with TopicKeyManager. */
export type DecryptionKey = string | Uint8Array | Keypair | MessageSigner;

export interface MessageSigner {
  getAddress(): Promise<string>;
  signMessage(message: string): Promise<string>;
}

export interface Parties {
  sender: string;
  recipient: string;
}

/** The parties are in the key, so whoever signs another's ciphertext as their own sends something that will not open. */
function messageKey(secret: Uint8Array, oneTimeKey: Binary, { sender, recipient }: Parties): Uint8Array {
  return deriveAESKeyFromSecret(secret, `antenna-mail-v1 ${sender} ${recipient} ${oneTimeKey.hex}`.toLowerCase());
}

async function publicKeyOf(key: RecipientKey, recipient: string): Promise<Uint8Array> {
  if (typeof key === 'string' || key instanceof Uint8Array) return toBytes(key);
  const registered = toBytes(await key.getPublicKey(recipient));
  if (registered.length > 0) return registered;
  throw new AntennaError('PUBLIC_KEY_NOT_REGISTERED', `${recipient} has registered no public key.`, {
    hint: 'Ask them to run `antenna keys register`, or give their public key.',
  });
}

export async function toPrivateBytes(key: DecryptionKey): Promise<Uint8Array> {
  if (typeof key === 'string') return keypairFromPrivateKey(key).privateKey;
  if (key instanceof Uint8Array) return key;
  if (!('signMessage' in key)) return key.privateKey;
  return (await deriveKeypairFromSignature(await key.getAddress(), (text) => key.signMessage(text))).privateKey;
}

export async function sealFor(key: RecipientKey, parties: Parties, plaintext: Uint8Array): Promise<Binary> {
  const { secretKey, publicKey } = secp256k1.keygen();
  const secret = computeSharedSecret(secretKey, await publicKeyOf(key, parties.recipient));
  const iv = randomBytes(IV_BYTES);
  return Binary.concat(
    [VERSION],
    publicKey,
    iv,
    seal(messageKey(secret, new Binary(publicKey), parties), iv, plaintext),
  );
}

export async function openWith(key: DecryptionKey, parties: Parties, sealed: Binary): Promise<Uint8Array> {
  const [oneTimeKey, iv] = [sealed.slice(1, IV_AT), sealed.subarray(IV_AT, IV_AT + IV_BYTES)];
  const isWhole = sealed[0] === VERSION && secp256k1.utils.isValidPublicKey(oneTimeKey);
  const secret = isWhole && computeSharedSecret(await toPrivateBytes(key), oneTimeKey);
  const plaintext = secret && unseal(messageKey(secret, oneTimeKey, parties), iv, sealed.subarray(IV_AT + IV_BYTES));
  if (plaintext) return plaintext;
  throw new AntennaError('MESSAGE_UNREADABLE', 'The message does not open with this key.', {
    hint: 'It was encrypted to another key, is damaged, or was first sent by somebody else.',
  });
}
