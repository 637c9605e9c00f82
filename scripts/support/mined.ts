import type { BaseContract, TransactionReceipt, TransactionResponse } from 'ethers';
import { sleep } from '../../sdk/core/time';

/** Asks until the receipt is there. Alone, ethers' `wait` can miss the block, and then waits forever for another. */
export async function mined(sending: TransactionResponse | Promise<TransactionResponse>): Promise<TransactionReceipt> {
  const sent = await sending;
  while ((await sent.provider.getTransactionReceipt(sent.hash)) === null) await sleep(1);
  return (await sent.wait()) as TransactionReceipt;
}

export async function deployed<Contract extends BaseContract>(deploying: Promise<Contract>): Promise<Contract> {
  const contract = await deploying;
  const sent = contract.deploymentTransaction();
  if (sent !== null) await mined(sent);
  return contract;
}
