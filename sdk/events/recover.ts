import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import native from 'secp256k1';
import { bytesToHex } from '../core/bytes';

type Recover = (signature: Uint8Array, recovery: number, digest: Uint8Array) => Uint8Array;

export const portableRecover: Recover = (signature, recovery, digest) =>
  secp256k1.Signature.fromBytes(signature).addRecoveryBit(recovery).recoverPublicKey(digest).toBytes(false);

const fastestRecover: Recover = (...signed) => native?.ecdsaRecover?.(...signed, false) ?? portableRecover(...signed);

/** The address, in lower case, whose key made a signature of 65 bytes. Undefined if no key can have. */
export function recoverSigner(digest: Uint8Array, signature: Uint8Array, recover = fastestRecover): string | undefined {
  const [highByteOfS = 0, v = 0] = [signature[32], signature[64]];
  // Like ethers, this refuses the twin with a high `s` that anyone can make of a signature.
  if (signature.length !== 65 || highByteOfS >= 0x80 || ![0, 1, 27, 28].includes(v)) return undefined;
  try {
    return bytesToHex(keccak_256(recover(signature.subarray(0, 64), v % 27, digest).subarray(1)).subarray(12));
  } catch {
    return undefined;
  }
}
