import { invalidInput } from '../core/errors';
import { quote } from '../core/text';

/** Names one message's place in its topic. Store it as it is, and hand it back to go on from there. */
export type Cursor = string;

export interface Position {
  /** 1 for a topic's first message, and so on, with no gaps. */
  sequence: number;
  blockNumber: number;
  logIndex: number;
  /** Tells whether the chain still holds this block after a reorg. */
  blockHash: string;
}

/** Before the first message. */
export const TOPIC_START: Position = { sequence: 0, blockNumber: 0, logIndex: 0, blockHash: '0x' };

export function toCursor(topicId: number, { sequence, blockNumber, logIndex, blockHash }: Position): Cursor {
  return `v1.${topicId}.${sequence}.${blockNumber}.${logIndex}.${blockHash.slice(2)}`;
}

/** Also takes `start`, for the place before the first message. */
export function parseCursor(topicId: number, cursor: unknown): Position {
  const typed = typeof cursor === 'string' ? cursor.trim() : '';
  if (typed === 'start' || typed === toCursor(topicId, TOPIC_START)) return TOPIC_START;
  const match = /^v1\.(\d{1,15})\.([1-9]\d{0,14})\.(\d{1,15})\.(\d{1,9})\.([0-9a-f]{64})$/.exec(typed);
  const hint = 'Give the `cursor` of one of its messages, or `start`.';
  if (!match) throw invalidInput(`${quote(cursor)} is not a cursor for topic ${topicId}.`, hint);
  const [, topic, sequence, blockNumber, logIndex, hash = ''] = match;
  if (Number(topic) !== topicId) throw invalidInput(`That cursor belongs to topic ${topic}, not ${topicId}.`, hint);
  return {
    sequence: Number(sequence),
    blockNumber: Number(blockNumber),
    logIndex: Number(logIndex),
    blockHash: `0x${hash}`,
  };
}
