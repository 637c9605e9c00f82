import { isRecord } from '../../../core/text';
import { fromHex, toHex } from '../../bytes';
import { address, bytes, callRequest } from '../../rpc/params';
import { NOBODY } from '../../simulation/call-setup';
import { demand } from '../caller';
import { type Scope, leading } from './scope';

const overridesNothing = (value: unknown): boolean =>
  value === null || (isRecord(value) && Object.keys(value).length === 0);

/** A call or an estimate: as the user, on the allow-list, and on the chain as it is. */
export const ownCall: Scope = async ({ params, viewer, node, next }) => {
  const [{ from = NOBODY, to, data, authorizationList = [] }] = leading(params, callRequest);
  demand(from === NOBODY || viewer.is(from));
  demand(to !== undefined && authorizationList.length === 0 && params.slice(2).every(overridesNothing));

  const { head } = node.chain;
  demand(await viewer.mayCall(to, data));
  try {
    return await next({ params: [{ ...(params[0] as object), from: viewer.address }, ...params.slice(1)] });
  } finally {
    // A block that came meanwhile may have made a private topic or a deposit under the id that was asked for.
    if (node.chain.head !== head) demand(await viewer.mayCall(to, data));
  }
};

/** Signed by the user, and on the allow-list. A delegation would give an account code that no list has seen. */
export const ownSend: Scope = async ({ params, viewer, node, next }) => {
  const [raw] = leading(params, bytes);
  const { sender, tx } = node.pool.inspect(fromHex(raw));
  demand(viewer.is(sender) && tx.to !== undefined && !('authorizationList' in tx));
  demand(await viewer.mayCall(tx.to.toString(), toHex(tx.data)));
  return next();
};

export const ownAccount: Scope = async ({ params, viewer, next }) => {
  demand(viewer.is(leading(params, address)[0]));
  return next();
};

export const ownProof: Scope = async (call) => {
  const proof = (await ownAccount(call)) as { balance: string; nonce: string };
  // The proof that an account is absent may end in its neighbour's leaf, with that one's balance and nonce.
  return BigInt(proof.balance) === 0n && BigInt(proof.nonce) === 0n ? { ...proof, accountProof: [] } : proof;
};

export const listedCode: Scope = async ({ params, viewer, next }) => {
  demand(await viewer.seesCode(leading(params, address)[0]));
  return next();
};
