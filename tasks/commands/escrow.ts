import { shortAddress } from '../../sdk/core/text';
import { formatTimeout } from '../../sdk/core/time';
import { DepositStatus } from '../../sdk/messaging/constants';
import { defineCommand } from '../command';
import { details, done, localTime, table } from '../layout';
import { bodyOf } from './chat';
import { BOB, duration, inTopic, optionalApp as app, topic, wallet, whole } from './common';

const enable = defineCommand({
  name: 'escrow enable',
  usage: '[app] <topic> <timeout>',
  summary: "Hold a topic's fees until you answer, or refund them after a timeout",
  example: '1 3600',
  effect: 'write',
  args: { app, topic, timeout: duration('60 seconds to 7 days: 3600, 15m, 24h') },
  async run({ timeout, ...args }, session) {
    const { client, topicId } = await inTopic(session, args);
    return { ...(await client.enableEscrow(topicId, timeout)), topicId, timeout };
  },
  print: (result) =>
    done(`Topic ${result.topicId} now holds fees in escrow for ${formatTimeout(result.timeout)}.`, result),
});

const disable = defineCommand({
  name: 'escrow disable',
  usage: '[app] <topic>',
  summary: 'Stop holding new fees; pending deposits keep their terms',
  example: '1',
  effect: 'write',
  args: { app, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    return { ...(await client.disableEscrow(topicId)), topicId };
  },
  print: (result) => done(`Topic ${result.topicId} no longer holds new fees in escrow.`, result),
});

const status = defineCommand({
  name: 'escrow status',
  usage: '[app] <topic>',
  summary: 'Show whether a topic holds fees in escrow, and for how long',
  example: '1',
  effect: 'read',
  args: { app, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    const { enabled, timeout } = await client.getEscrowConfig(topicId);
    return { topicId, enabled, timeout: Number(timeout) };
  },
  print: ({ topicId, enabled, timeout }) =>
    `Escrow is ${enabled ? `on, with a timeout of ${formatTimeout(timeout)},` : 'off'} for topic ${topicId}.`,
});

const inbox = defineCommand({
  name: 'escrow inbox',
  usage: '[app] <topic>',
  summary: 'Show the pending deposits, newest first, with their messages and timers',
  example: '1',
  effect: 'read',
  args: { app, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    const pending = (await client.getEscrowInbox(topicId)).map((each) => ({ ...each, timeout: Number(each.timeout) }));
    return { topicId, count: pending.length, deposits: pending };
  },
  print: (result) =>
    table(
      ['Deposit', 'From', 'Amount', 'Time left', 'Message'],
      result.deposits.map(({ id, sender, formattedAmount, hasResponse, expired, formattedRemaining, message }) => [
        id,
        shortAddress(sender),
        formattedAmount,
        hasResponse ? 'answered' : expired ? 'expired' : formattedRemaining,
        message && bodyOf(message),
      ]),
      `Topic ${result.topicId} has no pending deposits.`,
    ),
});

const deposits = defineCommand({
  name: 'escrow deposits',
  usage: '[app] <topic>',
  summary: 'List the ids of the pending deposits',
  example: '1',
  effect: 'read',
  args: { app, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    return { topicId, pendingDeposits: await client.getPendingDeposits(topicId) };
  },
  print: ({ topicId, pendingDeposits }) => pendingDeposits.join('\n') || `Topic ${topicId} has no pending deposits.`,
});

const deposit = defineCommand({
  name: 'escrow deposit',
  usage: '<depositId>',
  summary: 'Show a deposit',
  example: '1',
  effect: 'read',
  args: { depositId: whole('deposit id', "The deposit's id") },
  async run({ depositId }, session) {
    const client = await session.client();
    const [found, timer] = await Promise.all([client.getDeposit(depositId), client.getDepositTimer(depositId)]);
    const formattedAmount = await client.describeTokenAmount(found.token, found.amount);
    return {
      ...found,
      ...timer,
      timeout: Number(found.timeout),
      statusLabel: DepositStatus[found.status],
      formattedAmount,
    };
  },
  print: (found) =>
    details({
      Deposit: found.id,
      Topic: found.topicId,
      Status: found.statusLabel,
      Answered: found.hasResponse,
      Amount: found.formattedAmount,
      Token: found.token,
      From: found.sender,
      To: found.recipient,
      Paid: localTime(found.depositedAt),
      Deadline: `${localTime(found.deadline)} (${found.expired ? 'passed' : `in ${found.formattedRemaining}`})`,
    }),
});

const stats = defineCommand({
  name: 'escrow stats',
  usage: '<address>',
  summary: 'Show how reliably a wallet answers, and what it has earned in each token',
  example: BOB,
  effect: 'read',
  args: { address: wallet() },
  run: async ({ address }, session) => ({ address, ...(await (await session.client()).getWalletCredibility(address)) }),
  print: (record) =>
    details({
      Wallet: record.address,
      'Response rate': record.depositsReleased + record.depositsRefunded > 0 ? `${record.responseRate}%` : 'no history',
      Received: record.depositsReceived,
      Released: record.depositsReleased,
      Refunded: record.depositsRefunded,
      Earned: record.formattedEarned ?? `${record.totalEarned} base units`,
      'Lost to refunds': record.formattedRefunded ?? `${record.totalRefunded} base units`,
    }),
});

export const escrowCommands = [enable, disable, status, inbox, deposits, deposit, stats];
