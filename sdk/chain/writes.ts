import type { BaseContract, ContractTransaction } from 'ethers';
import { AntennaError } from '../core/errors';
import { sameAddress, toInteger } from '../core/inputs';
import { backoffMs, sleep } from '../core/time';
import { accountOf, type Connection } from './connection';
import { explainFailure, RevertError } from './reverts';
import { blockNumber, type RpcLog, type RpcReceipt } from './rpc';
import { type Call, toRpcCall } from './send-queue';

export interface WriteOptions {
  /** False resolves at broadcast, with no block number and no ids. */
  wait?: boolean;
  /** How long to wait for the transaction to be mined. The default is 180. */
  timeoutSeconds?: number;
}

export interface Mined {
  txHash: string;
  blockNumber: number;
}

export interface Broadcast {
  txHash: string;
  blockNumber: null;
}

/** What a write resolves to. `Ids` are those that it created, known only once it is mined. */
export type Written<Ids = unknown> = (Mined & Ids) | (Broadcast & Partial<Ids>);

const DEFAULT_TIMEOUT_SECONDS = 180;

/** Polls, quickly at first, until `look` finds something or the time is up. */
export async function pollUntil<Found>(
  { pollMs }: Connection,
  look: () => Promise<Found | null | false>,
  timeoutSeconds = DEFAULT_TIMEOUT_SECONDS,
): Promise<Found | undefined> {
  const deadline = Date.now() + timeoutSeconds * 1000;
  for (let attempt = 0; Date.now() < deadline; attempt++) {
    const found = await look().catch((error: unknown) => {
      if (error instanceof AntennaError && error.retryable) return null;
      throw error;
    });
    if (found) return found;
    await sleep(backoffMs(attempt, 4, pollMs));
  }
  return undefined;
}

/** The receipt, once the endpoint's head shows its block too: on some chains the receipt comes first. */
export async function waitForReceipt(chain: Connection, txHash: string, timeoutSeconds?: number): Promise<RpcReceipt> {
  const look = async (): Promise<RpcReceipt | null | false> => {
    const found = await chain.rpc('eth_getTransactionReceipt', txHash);
    return found && (await blockNumber(chain.rpc)) >= Number(found.blockNumber) && found;
  };
  const receipt = await pollUntil(chain, look, timeoutSeconds);
  if (receipt) return receipt;
  throw new AntennaError('TX_TIMEOUT', `Transaction ${txHash} was sent, and is not mined yet.`, {
    hint: 'It may still go through, so look it up before you send again.',
  });
}

/** A receipt holds no reason, so the call is run again on the state that its block left. */
async function whyItFailed(chain: Connection, call: Call, receipt: RpcReceipt): Promise<AntennaError> {
  const { address } = accountOf(chain);
  const replayed = await chain
    .rpc('eth_call', toRpcCall(address, call), receipt.blockNumber)
    .catch((error: unknown) => explainFailure(error, address));
  if (replayed instanceof RevertError) return replayed;
  return new RevertError('REVERTED', `Transaction ${receipt.transactionHash} was mined, and failed.`, {
    hint: 'The chain changed after it was checked. Send it again.',
    retryable: true,
  });
}

export async function broadcast(chain: Connection, call: Call): Promise<string> {
  const { send, address } = accountOf(chain);
  return send(call).catch((error: unknown) => {
    throw explainFailure(error, address);
  });
}

/** The second half of a write. */
export async function confirm<Ids = unknown>(
  chain: Connection,
  call: Call,
  txHash: string,
  { wait = true, timeoutSeconds }: WriteOptions = {},
  createdIds?: (receipt: RpcReceipt) => Ids,
): Promise<Written<Ids>> {
  if (!wait) return { txHash, blockNumber: null, ...({} as Partial<Ids>) };
  const receipt = await waitForReceipt(chain, txHash, timeoutSeconds);
  if (Number(receipt.status) !== 1) throw await whyItFailed(chain, call, receipt);
  return { txHash, blockNumber: Number(receipt.blockNumber), ...(createdIds?.(receipt) as Ids) };
}

export function checkWriteOptions({ timeoutSeconds }: WriteOptions = {}): void {
  if (timeoutSeconds !== undefined) toInteger(timeoutSeconds, 'timeout in seconds', 1, 86_400);
}

/** Sends a call that a TypeChain binding encoded. */
export async function write<Ids = unknown>(
  chain: Connection,
  populated: Promise<ContractTransaction>,
  options?: WriteOptions,
  createdIds?: (receipt: RpcReceipt) => Ids,
): Promise<Written<Ids>> {
  const call = await populated;
  checkWriteOptions(options);
  return confirm(chain, call, await broadcast(chain, call), options, createdIds);
}

/** The logs of one event of one contract. */
export function logsOf(logs: RpcLog[], contract: BaseContract, event: { fragment: { topicHash: string } }): RpcLog[] {
  const { topicHash } = event.fragment;
  return logs.filter(
    ({ address, topics }) => topics[0] === topicHash && sameAddress(address, contract.target as string),
  );
}

/** The id that an event announces in its first indexed field. */
export function announcedId(
  receipt: RpcReceipt,
  contract: BaseContract,
  event: { fragment: { topicHash: string; name: string } },
): bigint {
  const id = logsOf(receipt.logs, contract, event)[0]?.topics[1];
  if (id !== undefined) return BigInt(id);
  throw new AntennaError('NO_CONTRACT', `Transaction ${receipt.transactionHash} logged no ${event.fragment.name}.`, {
    hint: 'Check that the addresses belong to this chain.',
  });
}
