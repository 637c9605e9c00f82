import { AntennaError, hasCode } from '../core/errors';
import { type LogFilter, quantity, type Rpc, type RpcLog } from './rpc';
import { RpcError } from './rpc-error';

/** The most common cap among hosted endpoints. */
const FIRST_SPAN = 10_000;
/** A refusal may have been about the size of one result, so a wider range is tried again after this many successes. */
const SUCCESSES_BEFORE_WIDENING = 50;

export interface LogWindow {
  fromBlock: number;
  toBlock: number;
  /** In the chain's order. */
  logs: RpcLog[];
}

/** Reads logs within whatever range an endpoint allows, which it learns from refusals. It never skips a block. */
export interface LogReader {
  /** The widest range believed to pass. */
  readonly span: number;
  /** As much of the range as one request covers, starting at its oldest or its newest end. */
  window(filter: LogFilter, fromBlock: number, toBlock: number, start: 'oldest' | 'newest'): Promise<LogWindow>;
  /** The whole range, in as many requests as it takes. */
  range(filter: LogFilter, fromBlock: number, toBlock: number): Promise<RpcLog[]>;
}

/** The range that a refusal says would pass, in the wordings that providers use. */
export function suggestedSpan(words: string): number | undefined {
  const [, from, to] = /\[(0x[0-9a-f]+), ?(0x[0-9a-f]+)\]/i.exec(words) ?? /range (\d+)-(\d+)/.exec(words) ?? [];
  if (from !== undefined) return Number(to) - Number(from) + 1;
  const limit = /(?:up to a|limited to a?|limit of|is set to|at most|max(?:imum)? block range:?) ?(\d[\d,]*)/i;
  const digits = limit.exec(words)?.[1];
  return digits === undefined ? undefined : Number(digits.replaceAll(',', ''));
}

/** Wordings and codes differ and change, so any refusal that is not a passing one may be about the range. */
function mayBeAboutRange(error: unknown): boolean {
  if (error instanceof RpcError) return !error.retryable;
  return hasCode(error, 'RPC_UNREACHABLE') && /did not answer in|HTTP (400|5)/.test(error.reason);
}

function inChainOrder(a: RpcLog, b: RpcLog): number {
  return Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex);
}

export function createLogReader(rpc: Rpc): LogReader {
  let span = FIRST_SPAN;
  let successesNeeded = 0;

  const window: LogReader['window'] = async (filter, first, last, start) => {
    for (;;) {
      const size = Math.min(span, last - first + 1);
      const fromBlock = start === 'oldest' ? first : last - size + 1;
      const toBlock = fromBlock + size - 1;
      try {
        const logs = await rpc('eth_getLogs', {
          ...filter,
          fromBlock: quantity(fromBlock),
          toBlock: quantity(toBlock),
        });
        if (size === span && --successesNeeded < 0) span *= 2;
        return { fromBlock, toBlock, logs: logs.filter((log) => !log.removed).sort(inChainOrder) };
      } catch (error) {
        if (size === 1 || !mayBeAboutRange(error)) throw error;
        const suggested = error instanceof RpcError ? suggestedSpan(error.rpcMessage) : undefined;
        span = Math.min(span, suggested && suggested >= 1 && suggested < size ? suggested : Math.floor(size / 2));
        successesNeeded = SUCCESSES_BEFORE_WIDENING;
      }
    }
  };

  return {
    get span() {
      return span;
    },
    window,
    async range(filter, fromBlock, toBlock) {
      const windows: RpcLog[][] = [];
      for (let next = fromBlock; next <= toBlock;) {
        const covered = await window(filter, next, toBlock, 'oldest');
        windows.push(covered.logs);
        next = covered.toBlock + 1;
      }
      return windows.flat();
    },
  };
}

/** What a transaction logged. Of somebody else's, a private node gives no receipt, but the logs that the wallet may read. */
export async function transactionLogs(rpc: Rpc, txHash: string): Promise<RpcLog[]> {
  const receipt = await rpc('eth_getTransactionReceipt', txHash);
  if (receipt) return receipt.logs;
  const logs = await rpc('antenna_getTransactionLogs', txHash).catch((error: unknown) => {
    if (error instanceof AntennaError && !error.retryable) return null;
    throw error;
  });
  return logs ?? [];
}
