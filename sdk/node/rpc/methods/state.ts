import { z } from 'zod';
import { toHex, toQuantity, toWord } from '../../bytes';
import { refused } from '../../errors';
import type { StateReader } from '../../state/types';
import { type Backend, requireBlock } from '../backend';
import { type BlockRef, address, blockRef, padKey, storageKey } from '../params';
import { type RpcMethod, defineMethod } from '../registry';

const MAX_PROOF_KEYS = 1024;
const atBlock = blockRef.optional();

export function stateMethods({ chain, pool }: Backend): RpcMethod[] {
  const stateAt = (ref: BlockRef | undefined): StateReader => chain.state(requireBlock(chain, ref));

  return [
    defineMethod({
      name: 'eth_getBalance',
      params: [address, atBlock],
      handler: async ([owner, ref]) => toQuantity((await stateAt(ref).account(owner))?.balance ?? 0n),
    }),
    defineMethod({
      name: 'eth_getTransactionCount',
      params: [address, atBlock],
      handler: async ([owner, ref]) =>
        toQuantity(
          ref === 'pending' ? await pool.nextNonce(owner) : ((await stateAt(ref).account(owner))?.nonce ?? 0n),
        ),
    }),
    defineMethod({
      name: 'eth_getCode',
      params: [address, atBlock],
      handler: async ([owner, ref]) => toHex(await stateAt(ref).code(owner)),
    }),
    defineMethod({
      name: 'eth_getStorageAt',
      params: [address, storageKey, atBlock],
      handler: async ([owner, key, ref]) => toWord(await stateAt(ref).slot(owner, padKey(key))),
    }),
    defineMethod({
      name: 'eth_getProof',
      params: [
        address,
        z.array(storageKey).max(MAX_PROOF_KEYS, `too many storage keys, want at most ${MAX_PROOF_KEYS}`),
        atBlock,
      ],
      handler([owner, keys, ref]) {
        if (chain.fork) throw refused('a fork has no proofs: its state root covers only what changed here');
        const proof = chain.world.prove(requireBlock(chain, ref).stateRoot, owner, keys.map(padKey));
        // A key that was sent short comes back as a quantity.
        const shownKeys = keys.map((key) => (key === padKey(key) ? key : toQuantity(BigInt(padKey(key)))));
        return {
          address: owner,
          accountProof: proof.accountProof,
          balance: toQuantity(proof.balance),
          nonce: toQuantity(proof.nonce),
          codeHash: proof.codeHash,
          storageHash: proof.storageRoot,
          storageProof: proof.storageProof.map((slot, at) => ({
            key: shownKeys[at],
            value: toQuantity(slot.value),
            proof: slot.proof,
          })),
        };
      },
    }),
  ];
}
