import { type Hex, toHex, toQuantity } from '../bytes';
import { requireBlock } from '../rpc/backend';
import { blockRef } from '../rpc/params';
import { type RpcMethod, defineMethod } from '../rpc/registry';
import { RemoteChain } from '../settlement/remote-chain';
import type { AntennaNode, NodeOptions, RunningService } from '../types';
import { Worker } from '../worker';
import { ReadChecker } from './checker';
import { SettlementPort } from './port';
import { decodeRecord } from './record';
import { ReadSource } from './source';

const OUTCOMES = ['reverted', 'returned', 'tooLarge'];

/** A chain's port, which it needs as it opens, and the service that goes with it. */
export interface Reads {
  port: SettlementPort;
  attach(node: AntennaNode): RunningService | undefined;
  close(): void;
}

function recordMethod({ chain }: AntennaNode): RpcMethod {
  return defineMethod({
    name: 'antenna_getSettlementReads',
    params: [blockRef],
    handler([ref]) {
      const sidecar = chain.blocks.sidecar(requireBlock(chain, ref));
      if (!sidecar) return null;
      const { pin, reads } = decodeRecord(sidecar);
      return {
        settlementBlock: { number: toQuantity(pin.number), hash: pin.hash },
        reads: reads.map(({ answer, ...read }) => ({
          ...read,
          outcome: OUTCOMES[answer[0] ?? 0],
          result: toHex(answer.subarray(1)),
        })),
      };
    },
  });
}

function checking(node: AntennaNode, source: ReadSource, pollMs: number): RunningService {
  const checker = new ReadChecker(node.chain, source);
  const worker = new Worker((signal) => checker.step(signal), pollMs, node.logger.child({ worker: 'reads' }));
  node.chain.onBlock(({ block }) => {
    if (node.chain.blocks.sidecar(block) && worker.problem === null) worker.wake();
  });
  return {
    name: 'reads',
    health: () => ({ ok: checker.status.badBlock === null, ...checker.status, problem: worker.problem }),
    start: () => worker.start(),
    stop: () => worker.stop(),
  };
}

/** With no `settlement` in the options, the port still replays blocks. */
export function openReads(address: Hex, { settlement, deployment, follow }: NodeOptions): Reads {
  const remote =
    settlement && new RemoteChain({ ...settlement, chainId: settlement.chainId ?? deployment?.settlement?.chainId });
  const source = new ReadSource(remote);
  const close = (): void => remote?.close();
  return {
    port: new SettlementPort(address, source),
    attach(node) {
      node.rpc.register(recordMethod(node));
      const service = remote && follow && checking(node, source, remote.pollMs);
      // The endpoint closes first, so that the worker is not left waiting for it.
      return service && { ...service, stop: () => (close(), service.stop?.()) };
    },
    close,
  };
}
