import type { AppChain, CheckProofOptions, Proven } from '../appchain';
import { AntennaError } from '../core/errors';
import { sameAddress } from '../core/inputs';
import type { Message } from '../messaging/opening';
import { urlOf } from './site';
import type { Visit } from './visit';
import { browserWallet, switchChain } from './wallet';

/** Loaded when it is first needed, since most chains have no anchors. */
const library = (): Promise<typeof import('./appchain-library')> => import('./appchain-library');

export async function appChainOf({ site, wallet }: Visit): Promise<AppChain> {
  const { AppChain } = await library();
  return new AppChain({ rpcUrl: site.rpcUrl, signer: wallet?.signer, token: wallet?.token });
}

/** Never through the appchain's node, whose word is what a proof replaces. */
async function onSettlementChain<Result>(
  { site }: Visit,
  use: (endpoint: Omit<CheckProofOptions, 'anchor'>) => Promise<Result>,
): Promise<Result> {
  if (site.settlementUrl !== undefined) return use({ rpcUrl: urlOf(site.settlementUrl) });
  const provider = browserWallet();
  if (!provider) {
    throw new AntennaError('NO_SETTLEMENT', 'This page has no way to the settlement chain.', {
      hint: 'Use a browser wallet that knows that chain, or run `antenna console --settlement-rpc URL`.',
    });
  }
  await switchChain(site.deployment?.settlement?.chainId ?? 0);
  return use({ provider }).finally(() => switchChain(site.chainId).catch(() => undefined));
}

/** Checks, in this browser, that the very bytes which were decrypted for the page are in the anchored history. */
export async function verifyMessage(visit: Visit, message: Message): Promise<Proven> {
  const { registry = '', settlement } = visit.site.deployment ?? {};
  const [{ checkProof }, appchain] = await Promise.all([library(), appChainOf(visit)]);
  const proof = await appchain.prove(message.txHash);
  const anchor = settlement?.appChainAnchor ?? '';
  const proven = await onSettlementChain(visit, (endpoint) => checkProof(proof, { ...endpoint, anchor }));

  const isThere =
    proven.kind === 'transaction' &&
    proven.messages.some(
      (posted) =>
        sameAddress(posted.registry, registry) &&
        posted.topicId === BigInt(message.topicId) &&
        posted.sender === message.sender &&
        posted.payload === message.payload,
    );
  if (isThere) return proven;
  throw new AntennaError('INVALID_PROOF', 'The anchored transaction does not hold this message.', {
    hint: 'Do not trust what this node shows.',
  });
}
