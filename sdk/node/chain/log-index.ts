import { type Hex, NO_BYTES, asBuffer, toHex } from '../bytes';
import type { Log } from '../execution/receipt';
import type { Storage, Write } from '../storage/storage';
import { Table, keyOf, positionDigits } from '../storage/tables';

/** An empty list matches anything, and a longer one any of its items. */
export interface LogCriteria {
  addresses: readonly Hex[];
  topics: readonly (readonly Hex[])[];
}

// A term is a kind and a value, in hex digits. Under each, the index lists the transactions that have such a log.
const ANY_LOG = 'ff';
const addressTerm = (address: Hex): string => `fe${address.slice(2)}`;
const topicTerm = (topic: Hex, slot: number): string => `0${slot}${topic.slice(2)}`;

const POSITION_BYTES = 9;
const PAGE_SIZE = 64;

export function indexWrites(position: string, logs: readonly Log[]): Write[] {
  const terms = new Set<string>();
  for (const [address, topics] of logs) {
    terms.add(ANY_LOG).add(addressTerm(toHex(address)));
    topics.forEach((topic, slot) => terms.add(topicTerm(toHex(topic), slot)));
  }
  return [...terms].map((term) => [keyOf(Table.LogIndex, term + position), NO_BYTES]);
}

export function matches({ addresses, topics }: LogCriteria, [address, logged]: Log): boolean {
  const allows = (wanted: readonly Hex[], value: Uint8Array | undefined): boolean =>
    value !== undefined && (wanted.length === 0 || wanted.includes(toHex(value)));
  return allows(addresses, address) && topics.every((wanted, slot) => allows(wanted, logged[slot]));
}

/** Gives the first position at or after the one asked for, or `end`. What is asked for never goes back. */
type Seek = (position: string) => string;

function termSeek(storage: Storage, term: string, end: string): Seek {
  let page: string[] = [];
  let exhausted = false;
  return (position) => {
    const ahead = page.find((entry) => entry >= position);
    if (ahead !== undefined || exhausted) return ahead ?? end;
    const range = { start: keyOf(Table.LogIndex, term + position), end: keyOf(Table.LogIndex, term + end) };
    const keys = storage.keys({ ...range, limit: PAGE_SIZE });
    page = keys.map((key) => asBuffer(key).toString('hex', key.length - POSITION_BYTES));
    exhausted = page.length < PAGE_SIZE;
    return page[0] ?? end;
  };
}

function anyOf(seeks: Seek[]): Seek {
  return (position) => seeks.map((seek) => seek(position)).reduce((first, next) => (next < first ? next : first));
}

/**
 * Walks the transactions that may have a matching log, in chain order. Each criterion leaps to where the others stand,
 * so the walk is about as long as the shortest of their lists, whatever the range. A step that found nothing yet gives
 * undefined, so that the caller can pause.
 */
export function* candidates(
  storage: Storage,
  { addresses, topics }: LogCriteria,
  fromHeight: number,
  toHeight: number,
): Generator<string | undefined> {
  const end = positionDigits(toHeight + 1, 0);
  const groups = [
    addresses.map(addressTerm),
    ...topics.map((wanted, slot) => wanted.map((topic) => topicTerm(topic, slot))),
  ].filter((terms) => terms.length > 0);
  const seeks = (groups.length > 0 ? groups : [[ANY_LOG]]).map((terms) =>
    anyOf(terms.map((term) => termSeek(storage, term, end))),
  );

  for (let position = positionDigits(fromHeight, 0); position < end;) {
    const reached = seeks.reduce((furthest, seek) => (furthest < end ? seek(furthest) : end), position);
    const agreed = reached === position;
    yield agreed ? position : undefined;
    position = agreed ? (BigInt(`0x${position}`) + 1n).toString(16).padStart(position.length, '0') : reached;
  }
}
