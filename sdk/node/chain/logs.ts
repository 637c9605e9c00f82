import type { Hex } from '../bytes';
import type { Log, Receipt } from '../execution/receipt';
import { pacer } from '../pacing';
import { parsePosition } from '../storage/tables';
import type { TransactionPosition } from './block-store';
import type { Chain } from './chain';
import { type LogCriteria, candidates, matches } from './log-index';

export interface FoundLog extends TransactionPosition {
  transactionHash: Hex;
  logIndex: number;
  log: Log;
}

export interface LogQuery extends LogCriteria {
  fromHeight: number;
  toHeight: number;
  maxLogs: number;
  /** Roughly, as JSON. */
  maxBytes: number;
  signal?: AbortSignal;
  /** A log that this refuses is left out, and counts towards no limit. */
  admits?: (found: FoundLog) => Promise<boolean>;
}

export interface LogPage {
  logs: FoundLog[];
  /** The last block that `logs` covers: less than was asked for if a limit was reached. */
  toHeight: number;
}

const JSON_BYTES_PER_LOG = 700;

export function logsOf({ block, index }: TransactionPosition, receipt: Receipt): FoundLog[] {
  const { transactionHash, firstLogIndex } = receipt;
  return receipt.logs.map((log, offset) => ({ block, index, transactionHash, logIndex: firstLogIndex + offset, log }));
}

/** Returns whole blocks only, and at least the first that has a match, so that paging always gets further. */
export async function findLogs({ storage, blocks }: Chain, query: LogQuery): Promise<LogPage> {
  const logs: FoundLog[] = [];
  const pace = pacer();
  let bytes = 0;
  for (const digits of candidates(storage, query, query.fromHeight, query.toHeight)) {
    await pace();
    query.signal?.throwIfAborted();
    if (digits === undefined) continue;
    const [height, index] = parsePosition(digits);
    const position = { block: blocks.load(height), index };
    for (const found of logsOf(position, blocks.receipt(position))) {
      if (!matches(query, found.log) || (query.admits && !(await query.admits(found)))) continue;
      logs.push(found);
      bytes += JSON_BYTES_PER_LOG + 2 * found.log[2].length;
    }
    if ((logs.length > query.maxLogs || bytes > query.maxBytes) && logs[0]?.block.number !== height) {
      return { logs: logs.filter(({ block }) => block.number < height), toHeight: height - 1 };
    }
  }
  return { logs, toHeight: query.toHeight };
}
