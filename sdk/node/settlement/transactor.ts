import { type TransactionRequest, type Wallet, keccak256, parseUnits } from 'ethers';
import { createLock } from '../../core/async';
import { explainFailure } from '../../chain/reverts';
import type { Rpc } from '../../chain/rpc';
import { refusedWith } from '../../chain/rpc-error';
import { type Call, currentFees, toRpcCall, withHeadroom } from '../../chain/send-queue';
import { AntennaError } from '../../core/errors';
import { backoffMs, sleep } from '../../core/time';
import type { WrittenChainOptions } from './options';
import type { RemoteChain } from './remote-chain';

export interface SendOptions {
  signal: AbortSignal;
  /** A call that needs more is refused with GAS_CAP. */
  gasCap?: number;
  /** Estimates on the last mined block. Some endpoints count what waits otherwise, such as an earlier copy. */
  ignoreWaiting?: boolean;
  /** Told the hash of each version of the transaction, before it is broadcast. */
  onSigned?: (txHash: string) => Promise<void>;
}

export interface Outcome {
  txHash: string;
  succeeded: boolean;
}

const FEE_FIELDS = ['gasPrice', 'maxFeePerGas', 'maxPriorityFeePerGas'] as const;
const UNDERPRICED = /underpriced|fee too low|could not replace/i;
const NEEDLESS = /already known|known transaction|already imported|nonce.*(too low|already been used)/i;

/**
 * Sends the sequencer's transactions to another chain, one at a time. It always takes the first nonce that is not
 * mined, so after a restart or a failover it replaces what is still waiting and never queues a copy behind it.
 */
export class Transactor {
  private readonly queue = createLock();
  private readonly stuckMs: number;
  private readonly maxFee: bigint;

  constructor(
    private readonly remote: RemoteChain,
    readonly wallet: Wallet,
    { stuckSeconds = 60, maxFeeGwei = 500 }: WrittenChainOptions,
    private readonly isSequencer: () => boolean,
  ) {
    this.stuckMs = stuckSeconds * 1000;
    this.maxFee = parseUnits(maxFeeGwei.toFixed(9), 'gwei');
  }

  /** Resolves once the nonce is used. Undefined means that no receipt tells by what: ask the contract. */
  send(call: Call, options: SendOptions): Promise<Outcome | undefined> {
    return this.queue(() =>
      this.mine(call, options).catch((error: unknown) => {
        throw explainFailure(error, this.wallet.address);
      }),
    );
  }

  private async mine(
    call: Call,
    { signal, gasCap, ignoreWaiting, onSigned }: SendOptions,
  ): Promise<Outcome | undefined> {
    const { rpc, transport, chainId } = await this.remote.connect();
    const minedCount = async (): Promise<number> =>
      Number(await rpc('eth_getTransactionCount', this.wallet.address, 'latest'));
    // The nonce comes first: if an earlier copy is mined after that, either the estimate fails or the nonce is gone.
    const nonce = await minedCount();
    const params = [toRpcCall(this.wallet.address, call), ...(ignoreWaiting ? ['latest'] : [])];
    const estimate = BigInt((await transport('eth_estimateGas', params)) as string);
    if (gasCap !== undefined && estimate > gasCap) {
      throw new AntennaError('GAS_CAP', `it needs ${estimate} gas, and the cap is ${gasCap}`, { hint: '' });
    }

    const hashes = new Set<string>();
    let request: TransactionRequest = { ...call, chainId, nonce, gasLimit: withHeadroom(estimate) };
    for (let attempt = 0, resendAt = 0; !signal.aborted && this.isSequencer(); attempt++) {
      if (Date.now() >= resendAt) {
        request = this.outbid(request, await currentFees(rpc));
        const signed = await this.wallet.signTransaction(request);
        hashes.add(keccak256(signed));
        await onSigned?.(keccak256(signed));
        if (await broadcast(rpc, signed)) resendAt = Date.now() + this.stuckMs;
      }
      await sleep(backoffMs(attempt, 20, this.remote.pollMs), signal);
      if ((await minedCount()) > nonce) return outcomeOf(rpc, hashes);
    }
    return undefined;
  }

  /** The market's fees, or a quarter more than the last offer if that is higher, within the cap. */
  private outbid(last: TransactionRequest, market: TransactionRequest): TransactionRequest {
    const request = { ...last, type: last.type ?? market.type };
    for (const field of FEE_FIELDS) {
      if ((last.type === undefined ? market : last)[field] === undefined) continue;
      const raised = last[field] === undefined ? 0n : (BigInt(last[field] ?? 0) * 5n) / 4n + 1n;
      const asked = BigInt(market[field] ?? 0);
      const offer = raised > asked ? raised : asked;
      request[field] = offer < this.maxFee ? offer : this.maxFee;
    }
    return request;
  }
}

/** Resolves to false if a better offer with the same nonce is waiting. */
async function broadcast(rpc: Rpc, signed: string): Promise<boolean> {
  try {
    await rpc('eth_sendRawTransaction', signed);
    return true;
  } catch (error) {
    if (refusedWith(error, UNDERPRICED)) return false;
    if (refusedWith(error, NEEDLESS)) return true;
    throw error;
  }
}

async function outcomeOf(rpc: Rpc, hashes: Iterable<string>): Promise<Outcome | undefined> {
  for (const txHash of hashes) {
    const receipt = await rpc('eth_getTransactionReceipt', txHash);
    if (receipt) return { txHash, succeeded: Number(receipt.status) === 1 };
  }
  return undefined;
}
