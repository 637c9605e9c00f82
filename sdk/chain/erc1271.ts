import { AbiCoder, type BytesLike } from 'ethers';

/** The selector of `isValidSignature(bytes32,bytes)`, which is also how a wallet says yes. */
const MAGIC = '0x1626ba7e';

/** The call that asks a contract wallet whether a signature is its own. */
export function signatureQuestion(digest: BytesLike, signature: BytesLike): `0x${string}` {
  return `${MAGIC}${AbiCoder.defaultAbiCoder().encode(['bytes32', 'bytes'], [digest, signature]).slice(2)}`;
}

/** The whole word must match: a precompile that echoes its input also starts with the selector. */
export function isYes(answer: string): boolean {
  return answer.startsWith(MAGIC.padEnd(66, '0'));
}
