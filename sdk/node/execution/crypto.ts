import { createRequire } from 'node:module';
import type { CustomCrypto } from '@ethereumjs/common';
import { type KZG, calculateSigRecovery, setLengthLeft } from '@ethereumjs/util';
import { keccak, toBigInt, fromHex } from '../bytes';

const load = createRequire(__filename);

// Native where the package has a binary for this platform, which is 25 times faster, and JavaScript elsewhere.
const secp256k1 = load('secp256k1') as {
  ecdsaRecover(signature: Uint8Array, recovery: number, hash: Uint8Array, compressed: boolean): Uint8Array;
};

function ecrecover(hash: Uint8Array, v: bigint, r: Uint8Array, s: Uint8Array, chainId?: bigint): Uint8Array {
  const recovery = calculateSigRecovery(v, chainId);
  if (recovery !== 0n && recovery !== 1n) throw new RangeError('Invalid signature v value');
  const signature = new Uint8Array(64);
  signature.set(setLengthLeft(r, 32));
  signature.set(setLengthLeft(s, 32), 32);
  return secp256k1.ecdsaRecover(signature, Number(recovery), hash, false).slice(1);
}

/** The secret of Ethereum's KZG ceremony times the G2 generator: all of the set-up that checking a proof needs. */
const SETUP_G2 =
  'b5bfd7dd8cdeb128843bc287230af38926187075cbfbefa81009a2ce615ac53d2914e5870cb452d2afaaab24f3499f72' +
  '185cbfee53492714734429b7b38608e23926c911cceceac9a36851477ba4c60b087041de621000edc98edada20c1def2';

/** For the point evaluation precompile: whether the committed polynomial is `y` at `z`. */
const verifyProof: KZG['verifyProof'] = (commitment, z, y, proof) => {
  const { bls12_381: bls } = load('@noble/curves/bls12-381.js') as typeof import('@noble/curves/bls12-381.js');
  const [G1, G2, { Fp12 }] = [bls.G1.Point, bls.G2.Point, bls.fields];
  const scalar = (hex: string): bigint => toBigInt(fromHex(`0x${hex.slice(2)}`));
  try {
    const pairs = [
      { g1: G1.fromHex(commitment.slice(2)).subtract(G1.BASE.multiplyUnsafe(scalar(y))), g2: G2.BASE.negate() },
      { g1: G1.fromHex(proof.slice(2)), g2: G2.fromHex(SETUP_G2).subtract(G2.BASE.multiplyUnsafe(scalar(z))) },
    ].filter(({ g1, g2 }) => !g1.is0() && !g2.is0());
    return pairs.length === 0 || Fp12.eql(bls.pairingBatch(pairs), Fp12.ONE);
  } catch {
    // A point off the curve, or a scalar outside the field.
    return false;
  }
};

/** The node never holds a blob, so it needs no other part of KZG. */
export const customCrypto: CustomCrypto = { keccak256: keccak, ecrecover, kzg: { verifyProof } as KZG };
