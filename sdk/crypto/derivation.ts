import { type Id, toUint256 } from '../core/inputs';
import { utf8 } from '../core/text';
import { pbkdf2Sha256 } from './primitives';

const ROUNDS = 100_000;

/** A topic key that everyone who knows `passphrase` can derive. Pass it to `setTopicKey`. */
export function deriveKeyFromPassphrase(passphrase: string, topicId: Id): Uint8Array {
  return pbkdf2Sha256(utf8(passphrase), utf8(`antenna-v2-salt-${toUint256(topicId, 'topic id')}`), ROUNDS);
}

/** The key of a public or limited topic. Anyone can derive it, so it hides nothing from those who look. */
export function derivePublicTopicKey(topicId: Id): Uint8Array {
  return deriveKeyFromPassphrase(`antenna-public-topic-${toUint256(topicId, 'topic id')}`, topicId);
}
