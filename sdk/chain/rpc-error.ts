import { AntennaError } from '../core/errors';
import { hideKeys, isRecord, printable } from '../core/text';

const RATE_LIMITED = /rate.?limit|too many requests|request limit|compute units|capacity|throughput/i;
const HEAD_LAGS = /after last accepted block|beyond current head|header not found|unknown block|block not found/i;
const MAX_MESSAGE_LENGTH = 400;

/** An endpoint's refusal of one request. */
export class RpcError extends AntennaError {
  readonly rpcCode: number | undefined;
  /** The endpoint's own words, by which clients tell one refusal from another. */
  readonly rpcMessage: string;
  /** What the contract reverted with, if that is what happened. */
  readonly revertData: string | undefined;

  constructor(method: string, refusal: unknown) {
    const layers = layersOf(refusal);
    const source = layers.find((layer) => typeof layer.code === 'number') ?? layers[0];
    const words = typeof source?.message === 'string' ? source.message.slice(0, MAX_MESSAGE_LENGTH) : 'no reason given';
    const revertData = revertDataOf(layers);
    const retryable = !revertData && (source?.code === 429 || RATE_LIMITED.test(words) || HEAD_LAGS.test(words));
    super('RPC_ERROR', `The endpoint refused ${method}: ${withoutSecrets(words)}.`, {
      hint: retryable ? 'Try again shortly, or use another endpoint.' : 'Check the request, or use another endpoint.',
      retryable,
    });
    this.rpcCode = typeof source?.code === 'number' ? source.code : undefined;
    this.rpcMessage = words;
    this.revertData = revertData;
    // A printed error shows its enumerable fields, and an endpoint may repeat a URL's API key.
    Object.defineProperty(this, 'rpcMessage', { enumerable: false });
  }
}

function withoutSecrets(words: string): string {
  const withoutPaths = words.replace(/\b([a-z]{2,5}:\/\/)(?:[^\s/@]*@)?([^\s/?"]+)[^\s"]*/gi, '$1$2');
  return printable(hideKeys(withoutPaths)).replace(/\.$/, '');
}

/** ethers, Hardhat and browser wallets each wrap the node's answer in their own way. Outermost first. */
function layersOf(error: unknown, depthLeft = 4): Record<string, unknown>[] {
  if (!isRecord(error) || depthLeft === 0) return [];
  const inner = [error.error, error.info, error.data, error.originalError, error.cause];
  return [error, ...inner.flatMap((layer) => layersOf(layer, depthLeft - 1))];
}

function revertDataOf(layers: Record<string, unknown>[]): string | undefined {
  const reverted = layers.some(({ code, message }) => code === 3 || /revert/i.test(String(message)));
  if (!reverted) return undefined;
  const isHex = (data: unknown): data is string => typeof data === 'string' && /^0x[0-9a-f]*$/i.test(data);
  return layers.map(({ data }) => data).find(isHex) ?? '0x';
}

export function refusedWith(error: unknown, wording: RegExp): error is RpcError {
  return error instanceof RpcError && wording.test(error.rpcMessage);
}
