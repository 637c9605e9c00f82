import { isYes, signatureQuestion } from '../../../chain/erc1271';
import type { Hex } from '../../bytes';
import { RpcError } from '../../errors';
import type { Backend } from '../../rpc/backend';

/** Anyone can have this asked, and pays nothing for it. */
const GAS = 1_000_000n;

/** Whether the contract at `wallet` accepts a signature now, under ERC-1271. */
export async function isContractSignature(
  { simulator }: Backend,
  wallet: Hex,
  digest: string,
  signature: string,
): Promise<boolean> {
  try {
    return isYes(await simulator.call({ to: wallet, data: signatureQuestion(digest, signature), gas: GAS }));
  } catch (error) {
    if (error instanceof RpcError) return false;
    throw error;
  }
}
