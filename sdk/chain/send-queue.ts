import { keccak256, type Signer, type TransactionRequest } from 'ethers';
import { createLock } from '../core/async';
import { AntennaError } from '../core/errors';
import { isRecord } from '../core/text';
import { backoffMs, sleep } from '../core/time';
import { quantity, type Rpc, type RpcCall } from './rpc';
import { refusedWith, RpcError } from './rpc-error';
import { mayHaveRun } from './transport';

export interface Call {
  to: string;
  data: string;
  value?: bigint;
}

/** Broadcasts a call, and gives its transaction's hash. */
export type SendQueue = (call: Call) => Promise<string>;

const MAX_TRANSACTION_GAS = 16_777_216n; // EIP-7825
const MAX_NONCE_CLASHES = 30;
/** About three seconds in all. */
const MAX_LOOKS = 7;
const NONCE_TAKEN = /nonce.*(too low|already been used)|replacement.*(underpriced|fee too low)/i;
const POOL_BUSY = /in-flight transaction limit|txpool is full|account limit exceeded/i;
const ALREADY_KNOWN = /already known|known transaction|already imported/i;

export function toRpcCall(from: string, { to, data, value = 0n }: Call): RpcCall {
  return { from, to, data, ...(value > 0n && { value: quantity(value) }) };
}

/** The state that a call meets when mined may need a few more storage writes than the one it was estimated on. */
export function withHeadroom(estimate: bigint): bigint {
  const padded = estimate + estimate / 5n + 50_000n;
  return padded > MAX_TRANSACTION_GAS && estimate <= MAX_TRANSACTION_GAS ? MAX_TRANSACTION_GAS : padded;
}

export async function currentFees(rpc: Rpc): Promise<TransactionRequest> {
  const [block, tip] = await Promise.all([
    rpc('eth_getBlockByNumber', 'latest', false),
    rpc('eth_maxPriorityFeePerGas').catch(() => undefined),
  ]);
  if (!block?.baseFeePerGas || tip === undefined) return { type: 0, gasPrice: BigInt(await rpc('eth_gasPrice')) };
  return { type: 2, maxPriorityFeePerGas: BigInt(tip), maxFeePerGas: BigInt(block.baseFeePerGas) * 2n + BigInt(tip) };
}

/** A browser wallet, or an account that a node manages, signs only as it sends, and chooses its own nonce. */
export function sendsByItself(signer: Signer): boolean {
  return 'sendUncheckedTransaction' in signer || '_sendUncheckedTransaction' in signer;
}

/** One queue per wallet: calls leave in the order given, and a nonce is taken only by a broadcast that succeeds. */
export function createSendQueue(rpc: Rpc, chainId: number, signer: Signer, address: string): SendQueue {
  const lock = createLock();
  let last: { nonce: number; hash: string } | undefined;

  async function isKnown(hash: string): Promise<boolean> {
    return (await rpc('eth_getTransactionByHash', hash)) !== null;
  }

  async function turnsUp(hash: string, looks: number): Promise<boolean> {
    for (let look = 1; ; look++) {
      const isFound = await isKnown(hash).catch(() => undefined);
      if (isFound !== false || look === looks) return isFound ?? false;
      await sleep(backoffMs(look, 20, 2000));
    }
  }

  /** Some endpoints leave waiting transactions out of the count. One that was dropped frees its nonce. */
  async function nextNonce(): Promise<number> {
    const counted = Number(await rpc('eth_getTransactionCount', address, 'pending'));
    return last && last.nonce >= counted && (await isKnown(last.hash)) ? last.nonce + 1 : counted;
  }

  async function broadcast(signed: string): Promise<string> {
    const hash = keccak256(signed);
    try {
      await rpc('eth_sendRawTransaction', signed);
    } catch (error) {
      // A reply can get lost, and then the repeated request is refused because the first one went through. A backend
      // that lags may not show that yet, and signing again with the next nonce would send, and pay, twice.
      if (refusedWith(error, ALREADY_KNOWN) || (await turnsUp(hash, mayHaveRun(error) ? MAX_LOOKS : 1))) return hash;
      if (!(error instanceof AntennaError) || !mayHaveRun(error)) throw error;
      throw new AntennaError('BROADCAST_UNCERTAIN', `${error.reason} Transaction ${hash} may have been sent.`, {
        hint: 'Look it up before you send again.',
      });
    }
    return hash;
  }

  async function signAndBroadcast(request: TransactionRequest): Promise<string> {
    for (let attempt = 0, lowest = 0; ; attempt++) {
      const nonce = Math.max(lowest, await nextNonce());
      try {
        const hash = await broadcast(await signer.signTransaction({ ...request, nonce }));
        last = { nonce, hash };
        return hash;
      } catch (error) {
        // Another process with the same key got there first, or the pool wants this wallet to wait.
        if (attempt === MAX_NONCE_CLASHES) throw error;
        if (refusedWith(error, NONCE_TAKEN)) lowest = nonce + 1;
        else if (refusedWith(error, POOL_BUSY)) await sleep(backoffMs(attempt, 100, 3000));
        else throw error;
      }
    }
  }

  async function sendThroughSigner(request: TransactionRequest): Promise<string> {
    try {
      return (await signer.sendTransaction(request)).hash;
    } catch (error) {
      if (!isRecord(error) || error.code !== 'ACTION_REJECTED') throw new RpcError('eth_sendTransaction', error);
      throw new AntennaError('REJECTED', 'The wallet declined the transaction.', { hint: 'Approve it to go on.' });
    }
  }

  async function prepare(call: Call): Promise<TransactionRequest> {
    const [estimate, fees] = await Promise.all([
      rpc('eth_estimateGas', toRpcCall(address, call)),
      sendsByItself(signer) ? {} : currentFees(rpc),
    ]);
    return { ...call, ...fees, chainId, gasLimit: withHeadroom(BigInt(estimate)) };
  }

  return (call) => {
    // Estimates run side by side; only the broadcast waits its turn.
    const prepared = prepare(call);
    prepared.catch(() => undefined);
    return lock(async () => (sendsByItself(signer) ? sendThroughSigner : signAndBroadcast)(await prepared));
  };
}
