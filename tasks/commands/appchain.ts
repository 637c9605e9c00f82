import { z } from 'zod';
import type { AnchorInfo, Proof, Proven } from '../../sdk/appchain';
import { isLoopback, toRpcUrl } from '../../sdk/chain/http';
import { AntennaError, invalidInput } from '../../sdk/core/errors';
import { defineCommand } from '../command';
import { readJsonFile, writeFileAtomically } from '../files';
import { details, localTime } from '../layout';
import type { Session } from '../session';
import { homePath } from '../state/home';
import { appChain, type OuterArgs, outerFlags, settlementUrlOf, trustedAnchor, wait } from './appchain-client';
import { duration, text, wallet, whole, word } from './common';

const MAX_PROOF_BYTES = 32 * 1024 * 1024;
const TX_HASH = '0x5c504ed432cb51138bcf09aa5e8a410dd4a1e204ef84bfed1be16dfba1b22060';

const block = (description: string): z.ZodOptional<z.ZodType<number, string | number>> =>
  whole('block number', description, 1).optional();
const out = text('Write it to this file, in place of standard output').optional();

function describeAnchor(anchor: AnchorInfo): string {
  const when = anchor.status === 'Confirmed' ? ` at ${localTime(anchor.timestamp)}` : '';
  return `block ${anchor.blockNumber}, ${anchor.status}${when}${anchor.txHash ? `, in ${anchor.txHash}` : ''}`;
}

const status = defineCommand({
  name: 'appchain status',
  summary: 'Show how far the blocks are anchored and final',
  example: '',
  effect: 'read',
  args: { on: whole('chain id', 'Another chain that it is anchored to', 1).optional() },
  run: async ({ on }, session) => (await appChain(session)).getStatus(on),
  print: ({ chainId, role, head, verified, finalized, lag, contract, lastAnchor, nextAnchor, mismatch, problem }) =>
    details({
      Chain: `${chainId} (this node: ${role})`,
      Head: `block ${head}, with ${lag} soft`,
      Anchored: `block ${verified}`,
      Finalized: `block ${finalized}`,
      Contract: `${contract.address} on chain ${contract.chainId ?? 'unknown'}`,
      'Last anchor': lastAnchor && describeAnchor(lastAnchor),
      ...(nextAnchor && { 'Next anchor': describeAnchor(nextAnchor) }),
      ...(problem && { Problem: `${problem}; the node's log has more` }),
      ...(mismatch && { MISMATCH: `the anchor at block ${mismatch.blockNumber} contradicts this node` }),
    }),
});

const anchor = defineCommand({
  name: 'appchain anchor',
  usage: '[block]',
  summary: "Have the sequencer anchor a block now; outside dev mode, with an admin's --token",
  example: '',
  effect: 'write',
  args: { block: block('The block (default: the head)'), wait },
  run: async (args, session) =>
    (await appChain(session)).anchor(args.block, { waitSeconds: args.wait, onProgress: session.progress }),
  print: (anchored) => `Anchor: ${describeAnchor(anchored)}.`,
});

const verify = defineCommand({
  name: 'appchain verify',
  usage: '[block]',
  summary: "Compare the node's blocks with an anchor on the settlement chain",
  example: '',
  effect: 'read',
  args: { block: block('A block that the anchor covers (default: the last anchored)'), ...outerFlags },
  async run(args, session) {
    const verification = await (await appChain(session, args)).verify(args.block);
    if (verification.isValid) return verification;
    const { firstBlock, blockNumber } = verification.anchor;
    throw new AntennaError(
      'ANCHOR_MISMATCH',
      `The node's blocks ${firstBlock} to ${blockNumber} are not the anchored ones.`,
      {
        hint: 'Do not rely on this node, and tell its operator.',
      },
    );
  },
  print: ({ blockNumber, anchor: { firstBlock, blockNumber: last, timestamp } }) =>
    `Block ${blockNumber} matches the anchor of ${localTime(timestamp)}, which covers blocks ${firstBlock} to ${last}.`,
});

type Saved = Proof | { file: string; blockNumber: number };

async function save(proof: Proof, file: string | undefined): Promise<Saved> {
  if (file === undefined) return proof;
  await writeFileAtomically(file, `${JSON.stringify(proof, null, 2)}\n`);
  return { file, blockNumber: proof.block.number };
}

const printSaved = (saved: Saved): string =>
  'file' in saved
    ? `Wrote the proof, for block ${saved.blockNumber}, to ${saved.file}.`
    : JSON.stringify(saved, null, 2);

const prove = defineCommand({
  name: 'appchain prove',
  usage: '<txHash>',
  summary: 'Make a proof that a transaction and its logs are in the anchored history',
  example: `${TX_HASH} --out proof.json`,
  effect: 'read',
  args: { txHash: text("The transaction's hash, such as a message's"), out, wait },
  async run(args, session) {
    const options = { waitSeconds: args.wait, onProgress: session.progress };
    return save(await (await appChain(session)).prove(args.txHash, options), args.out);
  },
  print: printSaved,
});

const proveAccount = defineCommand({
  name: 'appchain prove-account',
  usage: '<address> [slots...]',
  summary: "Make a proof of an account's balance, nonce and storage at an anchored block",
  example: '0x70997970C51812dc3A010C7d01b50e0d17dc79C8 --out proof.json',
  effect: 'read',
  args: {
    address: wallet('The account'),
    slots: z.array(word('A slot')).default([]).describe('Storage slots, as numbers or in hex'),
    block: block('The block (default: the last anchored)'),
    out,
  },
  run: async (args, session) => save(await (await appChain(session)).proveAccount(args.address, args), args.out),
  print: printSaved,
});

/** With an anchor that the user names, no appchain is asked. Without one, only a node on this machine is believed. */
async function check(proof: unknown, args: OuterArgs, session: Session): Promise<Proven> {
  const { checkProof } = await import('../../sdk/appchain/check-proof.js');
  const [trusted, rpcUrl] = [await trustedAnchor(session, args), settlementUrlOf(args)];
  if (trusted !== undefined && rpcUrl !== undefined) return checkProof(proof, { anchor: trusted, rpcUrl });

  const [{ options }, { chainId }] = [await session.target(), await session.connection()];
  const isAppchain = (proof as Partial<Proof> | null)?.chainId === chainId;
  if (trusted !== undefined && !isAppchain) return checkProof(proof, { ...options, anchor: trusted });
  const isSettlement = (proof as Partial<Proof> | null)?.anchor?.chainId === chainId;
  const isLocal = options.rpcUrl !== undefined && isLoopback(toRpcUrl(options.rpcUrl));
  if (trusted !== undefined || (isLocal && !isSettlement)) {
    return (await appChain(session, args)).checkProof(proof);
  }
  throw invalidInput('No anchor was named to check the proof against.', 'Give the one that you trust with --anchor.');
}

const checkProofFile = defineCommand({
  name: 'appchain check-proof',
  usage: '<file>',
  summary: 'Check a proof; given --anchor and the settlement chain, it needs no appchain',
  example: 'proof.json --anchor 0x70997970C51812dc3A010C7d01b50e0d17dc79C8 --chain base',
  effect: 'read',
  args: { file: text('The proof'), ...outerFlags },
  run: async (args, session) => check(await readJsonFile(args.file, MAX_PROOF_BYTES), args, session),
  print(proven) {
    const { address, chainId, timestamp, isSettled } = proven.anchor;
    const contents =
      proven.kind === 'account'
        ? {
            Account: proven.address,
            Balance: `${proven.balance} wei`,
            Nonce: proven.nonce,
            ...Object.fromEntries(
              Object.entries(proven.storage).map(([slot, value]) => [`Slot 0x${BigInt(slot).toString(16)}`, value]),
            ),
          }
        : {
            Transaction: `${proven.txHash}, which ${proven.succeeded ? 'succeeded' : 'failed'}`,
            From: proven.from,
            To: proven.to,
            Logs: proven.logs.length,
            ...Object.fromEntries(
              proven.messages.map(({ topicId, sender, registry }, at) => [
                `Message ${at + 1}`,
                `from ${sender}, in topic ${topicId} of the registry ${registry}`,
              ]),
            ),
          };
    return `The proof holds.\n${details({
      Block: `${proven.blockNumber} of chain ${proven.chainId}`,
      Anchored: `${localTime(timestamp)}, by ${address} on chain ${chainId}${isSettled ? '' : '; still revocable'}`,
      ...contents,
    })}`;
  },
});

const deploy = defineCommand({
  name: 'appchain deploy',
  usage: '<appChainId>',
  summary: "Deploy an appchain's anchor and Gateway on the chain that it settles on",
  example: '4242 --sequencer 0x70997970C51812dc3A010C7d01b50e0d17dc79C8 --rpc http://127.0.0.1:8546',
  effect: 'write',
  args: {
    appChainId: whole('chain id', "The appchain's id", 1),
    sequencer: wallet('Posts the anchors; the deployer unless given').optional(),
    owner: wallet('Can revoke anchors, replace the sequencer and pause payouts; the deployer unless given').optional(),
    challengeDelay: duration('How long an anchor can be revoked, and a withdrawal waits (default: 1d)').optional(),
    sequencerTimelock: duration('How long a new sequencer waits (default: 2d)').optional(),
  },
  async run(args, session) {
    const { accountOf, ethersProvider } = await import('../../sdk/chain/connection.js');
    const { deploySettlement } = await import('../../sdk/deploy/index.js');
    const chain = await session.connection();
    const { signer } = accountOf(chain);
    if (chain.chainId === args.appChainId) {
      throw invalidInput(
        'The endpoint serves the appchain itself.',
        'Give the settlement chain with --chain or --rpc.',
      );
    }
    return deploySettlement({
      ...args,
      signer: signer.provider ? signer : signer.connect(ethersProvider(chain)),
      journalDir: homePath('ignition', `appchain-${args.appChainId}`),
      onProgress: session.progress,
    });
  },
  print: ({ chainId, appChainAnchor, gateway }) => details({ chain_id: chainId, anchor: appChainAnchor, gateway }),
});

export const appchainCommands = [status, anchor, verify, prove, proveAccount, checkProofFile, deploy];
