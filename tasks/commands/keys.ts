import { z } from 'zod';
import { defineCommand } from '../command';
import { done, table } from '../layout';
import { app, BOB, inTopic, toggle, topic, wallet } from './common';

const register = defineCommand({
  name: 'keys register',
  summary: 'Publish your public key, so that topic keys can be granted to you',
  example: '',
  effect: 'write',
  args: { force: toggle('Replace a different key; grants made to that one must be made again') },
  async run({ force }, session) {
    const client = await session.client();
    const registration = await client.getKeyRegistration();
    const written =
      registration === 'current' ? { txHash: null, blockNumber: null } : await client.registerPublicKey({ force });
    return {
      ...written,
      chain: (await session.target()).name,
      registered: true,
      updated: registration === 'different',
    };
  },
  print: ({ txHash, blockNumber }) =>
    txHash === null
      ? 'Your public key is already registered.'
      : done('Registered your public key.', { txHash, blockNumber }),
});

const check = defineCommand({
  name: 'keys check',
  usage: '<address>',
  summary: 'Show whether a wallet has published a public key',
  example: BOB,
  effect: 'read',
  args: { address: wallet() },
  run: async ({ address }, session) => ({
    address,
    hasPublicKey: await (await session.client()).hasPublicKey(address),
  }),
  print: ({ address, hasPublicKey }) => `${address} has ${hasPublicKey ? 'a' : 'no'} registered public key.`,
});

const grant = defineCommand({
  name: 'keys grant',
  usage: '<app> <topic> <addresses...>',
  summary: "Grant a private topic's key, and with it the history, to one or more wallets",
  example: `1 2 ${BOB}`,
  effect: 'write',
  args: { app, topic, addresses: z.array(wallet()).describe("The wallets' addresses") },
  async run({ addresses, ...args }, session) {
    const { client, topicId } = await inTopic(session, args);
    return { ...(await client.batchGrantKeyAccess(topicId, addresses)), topicId, address: addresses[0], addresses };
  },
  print: (result) => done(`Granted the key of topic ${result.topicId} to ${result.addresses.join(', ')}.`, result),
});

const revoke = defineCommand({
  name: 'keys revoke',
  usage: '<app> <topic> <address>',
  summary: "Delete a wallet's grant; rotate afterwards, since it still knows the key",
  example: `1 2 ${BOB}`,
  effect: 'write',
  args: { app, topic, address: wallet() },
  async run({ address, ...args }, session) {
    const { client, appId, topicId } = await inTopic(session, args);
    return { ...(await client.revokeKeyAccess(topicId, address)), appId, topicId, address };
  },
  print: (result) =>
    done(
      `Revoked the grant of ${result.address}. They can decrypt until you run \`antenna keys rotate ${result.appId} ${result.topicId}\`.`,
      result,
    ),
});

const rotate = defineCommand({
  name: 'keys rotate',
  usage: '<app> <topic>',
  summary: 'Make a new topic key, and grant it to the holders who still have access',
  example: '1 2',
  effect: 'write',
  args: {
    app,
    topic,
    resume: toggle('Make no new key; finish granting the last one'),
    discardHistory: toggle('Rotate even if earlier messages become unreadable by it'),
  },
  async run({ resume, discardHistory, ...args }, session) {
    const { client, topicId } = await inTopic(session, args);
    return {
      ...(resume ? await client.resumeKeyRotation(topicId) : await client.rotateKey(topicId, { discardHistory })),
      topicId,
    };
  },
  print: ({ txHash, blockNumber = null, topicId, keyVersion, holders }) =>
    txHash === undefined
      ? `Every holder already has key ${keyVersion} of topic ${topicId}.`
      : done(`Granted key ${keyVersion} of topic ${topicId} to ${holders.length} wallet(s).`, { txHash, blockNumber }),
});

const has = defineCommand({
  name: 'keys has',
  usage: '<app> <topic> <address>',
  summary: "Show whether a wallet holds a grant of a topic's key",
  example: `1 2 ${BOB}`,
  effect: 'read',
  args: { app, topic, address: wallet() },
  async run({ address, ...args }, session) {
    const { client, topicId } = await inTopic(session, args);
    return { topicId, address, hasKeyAccess: await client.hasKeyAccess(topicId, address) };
  },
  print: ({ topicId, address, hasKeyAccess }) =>
    `${address} holds ${hasKeyAccess ? 'a' : 'no'} grant for topic ${topicId}.`,
});

const pending = defineCommand({
  name: 'keys pending',
  usage: '<app> <topic>',
  summary: 'List the wallets that have access to a topic and lack its current key',
  example: '1 2',
  effect: 'read',
  args: { app, topic },
  async run(args, session) {
    const { client, topicId } = await inTopic(session, args);
    const grants = await client.getPendingKeyGrants(topicId);
    return { topicId, ...grants, pendingCount: grants.pending.length, grantedCount: grants.granted.length };
  },
  print: (result) =>
    table(
      ['Waiting for the key', 'Next step'],
      result.pending.map(({ address, hasPublicKey }) => [
        address,
        hasPublicKey ? 'keys grant' : 'they run keys register',
      ]),
      `All ${result.grantedCount} wallet(s) with access hold the key.`,
    ),
});

export const keyCommands = [register, check, grant, revoke, rotate, has, pending];
