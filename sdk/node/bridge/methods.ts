import type { OutboundMessage, PostedMessage } from '../../appchain/types';
import { Mailbox__factory } from '../../typechain';
import { type ContractRules, each, open } from '../auth/policy/contract-policy';
import type { Hex } from '../bytes';
import { RpcError } from '../errors';
import { count, hash } from '../rpc/params';
import { type RpcContext, type RpcMethod, defineMethod } from '../rpc/registry';
import { type HttpMiddleware, reply } from '../server/guard';
import { pathOf } from '../server/routes';
import type { AntennaNode } from '../types';
import type { LocalMailbox } from './local-mailbox';

/** A message's status is asked for by its id, which only those who know the message can tell. */
export const MAILBOX_RULES: ContractRules = {
  abi: Mailbox__factory.abi,
  functions: each(open, 'withdraw post retry refund deliveryOf routes bridgedToken assetOf executor settlementChainId'),
  events: { TokenBridged: open },
};

const ROUTE = /^\/bridge\/messages\/([^/]+)$/;

export function bridgeMethods(
  { chain }: AntennaNode,
  mailbox: LocalMailbox,
  track: (posted: PostedMessage) => Promise<OutboundMessage>,
): RpcMethod[] {
  async function visible(txHashOrId: Hex, { viewer }: RpcContext): Promise<PostedMessage[]> {
    const found = await mailbox.find(txHashOrId);
    return found.filter(({ message }) => !viewer || viewer.is(message.sender) || viewer.is(message.recipient));
  }
  return [
    defineMethod({
      name: 'antenna_getMessages',
      access: 'user',
      params: [hash],
      handler: async ([txHashOrId], context) => Promise.all((await visible(txHashOrId, context)).map(track)),
    }),
    defineMethod({
      name: 'antenna_proveMessage',
      access: 'user',
      params: [hash, count],
      async handler([id, block], context) {
        const posted = (await visible(id, context)).find((found) => found.id === id);
        return posted && block >= posted.blockNumber && block <= chain.head.number ? mailbox.prove(id, block) : null;
      },
    }),
  ];
}

/** `GET /bridge/messages/HASH`. It goes through the dispatcher, so a private node's policy holds here too. */
export function messageRoute({ rpc }: AntennaNode): HttpMiddleware {
  return async (request, response, next) => {
    const wanted = ROUTE.exec(pathOf(request))?.[1];
    if (wanted === undefined || request.method !== 'GET') {
      next();
      return;
    }
    const send = (status: number, body: unknown): void =>
      reply(response, status, `${JSON.stringify(body)}\n`, 'application/json');
    try {
      const context = { transport: 'http', headers: request.headers } as const;
      const messages = (await rpc.call({ method: 'antenna_getMessages', params: [wanted], context })) as unknown[];
      if (messages.length > 0) send(200, messages);
      else send(404, { error: 'no such message' });
    } catch (error) {
      if (error instanceof RpcError) send(error.data === 'unauthorized' ? 401 : 400, { error: error.message });
      else send(502, { error: 'the other chain did not answer' });
    }
  };
}
