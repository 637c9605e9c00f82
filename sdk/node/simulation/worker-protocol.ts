import type { Hex } from '../bytes';
import type { Host } from '../execution/evm';
import type { PortCall } from '../execution/port';
import type { Job, Outcome } from './job';

/** A worker holds no state. It asks the main thread, so any storage, fork or port works with it. */
export type Question =
  | { ask: 'account' | 'code'; address: Hex }
  | { ask: 'slot'; address: Hex; key: Hex }
  | { ask: 'blockHash'; height: number }
  | { ask: 'port'; call: PortCall };

export type ToWorker =
  | { type: 'job'; job: Job; portAddresses: readonly Hex[] | undefined }
  | { type: 'answer'; value: unknown }
  | { type: 'no-answer' };

export type FromWorker =
  | { type: 'ready' }
  | { type: 'question'; question: Question }
  | { type: 'done'; outcome: Outcome }
  | { type: 'failed'; message: string; rpcCode: number | undefined };

export async function answer(host: Host, question: Question): Promise<unknown> {
  switch (question.ask) {
    case 'account':
      return host.state.account(question.address);
    case 'code':
      return host.state.code(question.address);
    case 'slot':
      return host.state.slot(question.address, question.key);
    case 'blockHash':
      return host.blockHash(question.height);
    case 'port':
      return host.port?.call(question.call);
  }
}
