import type { TrackedMessage, WaitOptions } from '../../sdk/appchain';
import { formatAmount, parseAmount } from '../../sdk/core/amounts';
import { invalidInput } from '../../sdk/core/errors';
import { defineCommand } from '../command';
import { writeFileAtomically } from '../files';
import { details, done } from '../layout';
import type { Session } from '../session';
import { appChain, outerFlags, wait } from './appchain-client';
import { BOB, text, wallet, whole, word } from './common';

const TX_HASH = '0x5c504ed432cb51138bcf09aa5e8a410dd4a1e204ef84bfed1be16dfba1b22060';

type Described = TrackedMessage & { note: string };

const txHash = text('The hash of the transaction that deposited, withdrew or posted');
const transfer = {
  amount: word('In whole tokens'),
  asset: text("A token's address (default: the coin)").optional(),
  to: wallet('The recipient (default: this wallet)').optional(),
  wait,
  ...outerFlags,
};

const waiting = (args: { wait: number }, { progress }: Session): WaitOptions => ({
  waitSeconds: args.wait,
  onProgress: progress,
});

async function described(tracked: TrackedMessage): Promise<Described> {
  const { describeStatus } = await import('../../sdk/appchain/tracking.js');
  return { ...tracked, note: describeStatus(tracked) };
}

function printMessage({ id, txHash: hash, status, note, message }: Described): string {
  const { amount, token, sender, recipient, sourceChainId, targetChainId } = message;
  const coins = `${formatAmount(BigInt(amount), 18)} of the coin`;
  return details({
    Status: note.startsWith(status) ? note : `${status}. ${note}`,
    Carries: amount === '0' ? 'a call' : BigInt(token) === 0n ? coins : `${amount} units of ${token}`,
    From: `${sender} on chain ${sourceChainId}`,
    To: `${recipient} on chain ${targetChainId}`,
    Transaction: hash,
    Message: id,
  });
}

const printMessages = (messages: Described[]): string => messages.map(printMessage).join('\n\n');

const deposit = defineCommand({
  name: 'bridge deposit',
  usage: '<amount> [asset]',
  summary: 'Move the coin or a token from the settlement chain to the appchain',
  example: '1.5',
  effect: 'write',
  args: transfer,
  async run(args, session) {
    const client = await appChain(session, args);
    const sent = await client.deposit(args.amount, { token: args.asset, to: args.to, ...waiting(args, session) });
    return { ...(await described(sent)), bridgedToken: await client.getBridgedToken(sent.message.token) };
  },
  print: ({ bridgedToken, ...sent }) =>
    printMessage(sent) + (BigInt(bridgedToken ?? 0) === 0n ? '' : `\nOn the appchain, the token is ${bridgedToken}.`),
});

const withdraw = defineCommand({
  name: 'bridge withdraw',
  usage: '<amount> [asset]',
  summary: 'Move the coin or a bridged token back to the chain that it came from',
  example: `1.5 --to ${BOB}`,
  effect: 'write',
  args: transfer,
  async run(args, session) {
    const options = { token: args.asset, to: args.to, ...waiting(args, session) };
    return described(await (await appChain(session, args)).withdraw(args.amount, options));
  },
  print: printMessage,
});

const status = defineCommand({
  name: 'bridge status',
  usage: '<txHash>',
  summary: "Show where a transaction's deposits, withdrawals and calls are",
  example: TX_HASH,
  effect: 'read',
  args: { txHash, ...outerFlags },
  run: async (args, session) =>
    Promise.all((await (await appChain(session, args)).getMessages(args.txHash)).map(described)),
  print: printMessages,
});

const claim = defineCommand({
  name: 'bridge claim',
  usage: '<txHash>',
  summary: "Execute a withdrawal without the node's relay, or retry a delivery that failed",
  example: TX_HASH,
  effect: 'write',
  args: { txHash, ...outerFlags },
  run: async (args, session) => Promise.all((await (await appChain(session, args)).claim(args.txHash)).map(described)),
  print: printMessages,
});

const refund = defineCommand({
  name: 'bridge refund',
  usage: '<txHash>',
  summary: 'Take back a deposit that could not be delivered',
  example: TX_HASH,
  effect: 'write',
  args: { txHash, wait, ...outerFlags },
  run: async (args, session) =>
    described(await (await appChain(session, args)).refund(args.txHash, waiting(args, session))),
  print: printMessage,
});

const genesis = defineCommand({
  name: 'bridge genesis',
  usage: '<from> <to>',
  summary: "Write a new chain's genesis with the Mailbox and its reserve added",
  example: `base.json genesis.json --settlement-chain-id 8453 --sequencer ${BOB} --owner ${BOB}`,
  effect: 'local',
  args: {
    from: text("A genesis file in geth's format"),
    to: text('The file to write'),
    settlementChainId: whole('chain id', 'The chain whose coin the appchain shares', 1),
    sequencer: wallet("The sequencer's address, which delivers the messages"),
    owner: wallet('Can replace the sequencer in the Mailbox'),
  },
  async run({ from, to, sequencer, ...options }) {
    const { mintedCoins, withMailbox } = await import('../../sdk/node/bridge/genesis.js');
    const { readGenesis, toGenesisInput } = await import('../../sdk/node/chain/genesis.js');
    const base = await readGenesis(from);
    if (!base.config.zeroBaseFee && !base.alloc[sequencer.toLowerCase() as `0x${string}`]?.balance) {
      const hint = 'Give it a balance in `alloc`, or make the chain gas-free.';
      throw invalidInput('The sequencer has no coins to pay for deliveries.', hint);
    }
    const written = await withMailbox(toGenesisInput(base), { ...options, relayer: sequencer });
    await writeFileAtomically(to, `${JSON.stringify(written, null, 2)}\n`);
    return { file: to, backingNeeded: mintedCoins(base) };
  },
  print: ({ file, backingNeeded }) =>
    `Wrote ${file}. The Gateway must back the ${formatAmount(backingNeeded, 18)} coins that it gives out.`,
});

const back = defineCommand({
  name: 'bridge back',
  usage: '<gateway> <amount>',
  summary: "On the settlement chain, lock coins in a Gateway for those that its appchain's genesis gives out",
  example: `${BOB} 0.1 --rpc http://127.0.0.1:8546`,
  effect: 'write',
  args: { gateway: wallet("The Gateway's address"), amount: word('In whole coins') },
  async run({ gateway: address, amount }, session) {
    const { bind } = await import('../../sdk/chain/bindings.js');
    const { write } = await import('../../sdk/chain/writes.js');
    const { Gateway__factory } = await import('../../sdk/typechain/index.js');
    const chain = await session.connection();
    const gateway = bind(Gateway__factory, address, chain.runner);
    // Asked first, so that no coin goes to an address that is no Gateway.
    const [before, value] = [await gateway.backing(), parseAmount(amount, 18)];
    return { ...(await write(chain, gateway.back.populateTransaction({ value }))), backing: before + value };
  },
  print: (result) => done(`The Gateway backs ${formatAmount(result.backing, 18)} coins.`, result),
});

export const bridgeCommands = [deposit, withdraw, status, claim, refund, genesis, back];
