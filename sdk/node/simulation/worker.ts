// The entry point of a thread that runs heavy calls and traces, one at a time.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../core/errors';
import type { Hex } from '../bytes';
import { RpcError } from '../errors';
import type { Host } from '../execution/evm';
import { type ChainConfig, Rules } from '../execution/rules';
import { runJob } from './run-job';
import type { FromWorker, Question, ToWorker } from './worker-protocol';

const main = parentPort as MessagePort;
const rules = new Rules(workerData as ChainConfig);
const send = (message: FromWorker): void => main.postMessage(message);

/** The EVM waits for each answer, so there is never more than one question open. */
let asking: { resolve(value: unknown): void; reject(error: Error): void } | undefined;

function ask<Answer>(question: Question): Promise<Answer> {
  send({ type: 'question', question });
  return new Promise((resolve, reject) => (asking = { resolve, reject }));
}

function remoteHost(portAddresses: readonly Hex[] | undefined): Host {
  const codes = new Map<Hex, Promise<Uint8Array>>();
  const code = (address: Hex): Promise<Uint8Array> => {
    const known = codes.get(address) ?? ask({ ask: 'code', address });
    codes.set(address, known);
    return known;
  };
  return {
    state: {
      account: (address) => ask({ ask: 'account', address }),
      slot: (address, key) => ask({ ask: 'slot', address, key }),
      code,
    },
    blockHash: (height) => ask({ ask: 'blockHash', height }),
    port: portAddresses && { addresses: portAddresses, call: (call) => ask({ ask: 'port', call }) },
  };
}

main.on('message', (message: ToWorker) => {
  if (message.type === 'answer') return asking?.resolve(message.value);
  if (message.type === 'no-answer') return asking?.reject(new Error('The main thread could not answer.'));
  runJob(message.job, rules, remoteHost(message.portAddresses)).then(
    (outcome) => send({ type: 'done', outcome }),
    (error: unknown) => {
      const rpcCode = error instanceof RpcError ? error.rpcCode : undefined;
      send({ type: 'failed', message: messageOf(error), rpcCode });
    },
  );
});
send({ type: 'ready' });
