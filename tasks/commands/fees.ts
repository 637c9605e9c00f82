import type { Antenna, Payment } from '../../sdk';
import { defineCommand } from '../command';
import { done } from '../layout';
import { app, BOB, inApp, inTopic, optionalApp, text, topic, wallet, word } from './common';

const price = {
  feeToken: text("An ERC-20's address, or native (or the zero address) for the chain's coin"),
  amount: word('In whole tokens, as in 0.15; 0 removes the fee'),
};

async function described(client: Antenna, { token, amount }: Payment): Promise<Payment & { formattedAmount: string }> {
  return { token, amount, formattedAmount: await client.describeTokenAmount(token, amount) };
}

const setCreationFee = defineCommand({
  name: 'fee topic-creation set',
  usage: '<app> <feeToken> <amount>',
  summary: 'Set the fee for creating a topic in an application',
  example: '1 native 0.001',
  effect: 'write',
  args: { app, ...price },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    const written = await client.setTopicCreationFee(appId, args.feeToken, args.amount);
    const { topicCreationFeeToken: token, topicCreationFeeAmount: amount } = await client.getApplication(appId);
    return { ...written, appId, ...(await described(client, { token, amount })) };
  },
  print: (result) => done(`A new topic in app ${result.appId} now costs ${result.formattedAmount}.`, result),
});

const setMessageFee = defineCommand({
  name: 'fee message set',
  usage: '[app] <topic> <feeToken> <amount>',
  summary: 'Set the fee for each message in a topic',
  example: '1 1 native 0.01',
  effect: 'write',
  args: { app: optionalApp, topic, ...price },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    const written = await client.setTopicMessageFee(topicId, args.feeToken, args.amount);
    return { ...written, topicId, ...(await described(client, await client.getTopicMessageFee(topicId))) };
  },
  print: (result) => done(`A message in topic ${result.topicId} now costs ${result.formattedAmount}.`, result),
});

const getMessageFee = defineCommand({
  name: 'fee message get',
  usage: '[app] <topic>',
  summary: "Show a topic's message fee",
  example: '1 1',
  effect: 'read',
  args: { app: optionalApp, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    return { topicId, ...(await described(client, await client.getTopicMessageFee(topicId))) };
  },
  print: ({ topicId, token, amount, formattedAmount }) =>
    amount === 0n
      ? `Topic ${topicId} is free.`
      : `A message in topic ${topicId} costs ${formattedAmount} (token ${token}).`,
});

const creditToken = text("An ERC-20's address, or native").default('native');

const getCredit = defineCommand({
  name: 'credit get',
  usage: '[feeToken]',
  summary: 'Show what is held for a wallet because a payout to it failed',
  example: 'native',
  effect: 'read',
  args: { feeToken: creditToken, address: wallet('Whose credit; your own unless given').optional() },
  async run({ feeToken, address }, session) {
    const client = await session.client();
    const amount = await client.getCredit(feeToken, address);
    return {
      address: address ?? (await client.getAddress()),
      ...(await described(client, { token: feeToken, amount })),
    };
  },
  print: ({ address, formattedAmount }) => `${address ?? ''} has a credit of ${formattedAmount}.`,
});

const withdrawCredit = defineCommand({
  name: 'credit withdraw',
  usage: '[feeToken]',
  summary: 'Send your credit to any address',
  example: `native --to ${BOB}`,
  effect: 'write',
  args: { feeToken: creditToken, to: wallet('Where to send it; your own wallet unless given').optional() },
  async run({ feeToken, to }, session) {
    const client = await session.client();
    const written = await client.withdrawCredit(feeToken, to);
    return { ...written, ...(await described(client, { token: feeToken, amount: written.amount })) };
  },
  print: (result) => done(`Withdrew ${result.formattedAmount}.`, result),
});

export const feeCommands = [setCreationFee, setMessageFee, getMessageFee, getCredit, withdrawCredit];
