import { z } from 'zod';
import { toQuantity } from '../../bytes';
import type { StoredBlock } from '../../chain/records';
import { refused } from '../../errors';
import { type Backend, requireBlock } from '../backend';
import { RawJson } from '../json';
import { type BlockRef, blockOverrides, blockRef, callRequest, count, fields, hash, stateOverrides } from '../params';
import { type RpcMethod, defineMethod } from '../registry';

const traceShape = {
  tracer: z.preprocess(
    (name) => name || undefined,
    z.literal('callTracer', 'unsupported tracer: use callTracer, or none for struct logs').optional(),
  ),
  tracerConfig: fields({ onlyTopCall: z.boolean(), withLog: z.boolean() }),
  disableStack: z.boolean(),
  disableStorage: z.boolean(),
  enableMemory: z.boolean(),
  enableReturnData: z.boolean(),
  limit: count,
};

export function callMethods({ chain, simulator }: Backend): RpcMethod[] {
  const { chainId } = chain.rules;
  const request = callRequest.refine(
    (call) => call.chainId === undefined || call.chainId === chainId,
    `chainId does not match node's (want=${chainId})`,
  );
  const withOverrides = [request, blockRef.optional(), stateOverrides.optional(), blockOverrides.optional()] as const;
  const blockAt = (ref?: BlockRef): StoredBlock | 'pending' => (ref === 'pending' ? ref : requireBlock(chain, ref));
  // What is estimated is about to be sent, and on a quiet chain the head's time can be long past.
  const sendingAt = (ref: BlockRef = 'latest'): StoredBlock | 'pending' => blockAt(ref === 'latest' ? 'pending' : ref);

  return [
    defineMethod({
      name: 'eth_call',
      params: withOverrides,
      handler: ([call, ref, state, block], { signal }) =>
        simulator.call(call, { block: blockAt(ref), stateOverrides: state, blockOverrides: block, signal }),
    }),
    defineMethod({
      name: 'eth_estimateGas',
      params: withOverrides,
      async handler([call, ref, state, block], { signal }) {
        const options = { block: sendingAt(ref), stateOverrides: state, blockOverrides: block, signal };
        return toQuantity(await simulator.estimateGas(call, options));
      },
    }),
    defineMethod({
      name: 'eth_createAccessList',
      params: [request, blockRef.optional(), stateOverrides.optional()],
      async handler([call, ref, state], { signal }) {
        const options = { block: sendingAt(ref), stateOverrides: state, signal };
        const { accessList, gasUsed, error } = await simulator.createAccessList(call, options);
        return { accessList, gasUsed: toQuantity(gasUsed), error };
      },
    }),
    defineMethod({
      name: 'debug_traceCall',
      params: [request, blockRef.optional(), fields({ ...traceShape, stateOverrides, blockOverrides }).default({})],
      async handler([call, ref, { stateOverrides: state, blockOverrides: block, ...trace }], { signal }) {
        const options = { block: blockAt(ref), stateOverrides: state, blockOverrides: block, signal };
        return new RawJson(await simulator.traceCall(call, trace, options));
      },
    }),
    defineMethod({
      name: 'debug_traceTransaction',
      params: [hash, fields(traceShape).default({})],
      async handler([wanted, trace], { signal }) {
        const position = chain.blocks.find(wanted);
        if (!position) throw refused('transaction not found');
        return new RawJson(await simulator.traceTransaction(position, trace, signal));
      },
    }),
  ];
}
