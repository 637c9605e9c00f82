import { ACCESS_NAMES, PERMISSION_NAMES, toAccessLevel, toPermission } from '../../sdk/messaging/constants';
import { defineCommand } from '../command';
import { details, done, localTime, table } from '../layout';
import { app, BOB, feeCap, inApp, inTopic, text, topic, wallet, word } from './common';

const create = defineCommand({
  name: 'topic create',
  usage: '<app> <name> [description]',
  summary: 'Create a topic; a private one gets its key at once',
  example: '1 General --access public',
  effect: 'write',
  args: {
    app,
    name: text('Unique in the app; up to 64 bytes'),
    description: text('What it is for').default(''),
    access: word('public, limited (members write) or private (end-to-end encrypted)').default('public'),
    ...feeCap,
  },
  async run({ name, description, access, ...args }, session) {
    const level = toAccessLevel(access);
    const { client, appId } = await inApp(session, args);
    return {
      ...(await client.createTopic(appId, name, description, level, args)),
      appId,
      name,
      access: ACCESS_NAMES[level],
    };
  },
  print: (result) =>
    done(`Created ${result.access} topic ${result.topicId}, "${result.name}", in app ${result.appId}.`, result),
});

const info = defineCommand({
  name: 'topic info',
  usage: '<app> <topic>',
  summary: 'Show a topic',
  example: '1 1',
  effect: 'read',
  args: { app, topic },
  async run(args, session) {
    const { found } = await inTopic(session, args);
    return { ...found, access: ACCESS_NAMES[found.accessLevel] };
  },
  print: (found) =>
    details({
      Topic: found.id,
      App: found.applicationId,
      Name: found.name,
      Description: found.description,
      Access: found.access,
      Owner: found.owner,
      Created: localTime(found.createdAt),
      Messages: found.messageCount,
      'Last message': found.messageCount > 0 ? localTime(found.lastMessageAt) : null,
    }),
});

const list = defineCommand({
  name: 'topics',
  usage: '<app>',
  summary: "List an application's topics",
  example: '1',
  effect: 'read',
  args: { app },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    const topics = await client.listTopics(appId);
    return topics.map((each) => ({ ...each, accessLevel: ACCESS_NAMES[each.accessLevel] }));
  },
  print: (topics) =>
    table(
      ['Id', 'Name', 'Access', 'Messages', 'Description'],
      topics.map(({ id, name, accessLevel, messageCount, description }) => [
        id,
        name,
        accessLevel,
        messageCount,
        description,
      ]),
      'No topics yet. Create one with `antenna topic create`.',
    ),
});

const setPermission = defineCommand({
  name: 'permission set',
  usage: '<app> <topic> <address> <level>',
  summary: "Set a wallet's permission on a topic",
  example: `1 1 ${BOB} read_write`,
  effect: 'write',
  args: { app, topic, address: wallet(), level: word(PERMISSION_NAMES.join(', ')) },
  async run({ address, level, ...args }, session) {
    const permission = toPermission(level);
    const { client, topicId } = await inTopic(session, args);
    const written = await client.setTopicPermission(topicId, address, permission);
    return { ...written, topicId, address, permission, permissionName: PERMISSION_NAMES[permission] };
  },
  print: (result) => done(`${result.address} now has ${result.permissionName} on topic ${result.topicId}.`, result),
});

const getPermission = defineCommand({
  name: 'permission get',
  usage: '<app> <topic> <address>',
  summary: "Show a wallet's permission on a topic",
  example: `1 1 ${BOB}`,
  effect: 'read',
  args: { app, topic, address: wallet() },
  async run({ address, ...args }, session) {
    const { client, topicId } = await inTopic(session, args);
    const permission = await client.getTopicPermission(topicId, address);
    return { topicId, address, permission, permissionName: PERMISSION_NAMES[permission] };
  },
  print: ({ address, permissionName, topicId }) => `${address} has ${permissionName} on topic ${topicId}.`,
});

const checkAccess = defineCommand({
  name: 'access check',
  usage: '<app> <topic> <address>',
  summary: 'Show whether a wallet may read and write a topic',
  example: `1 1 ${BOB}`,
  effect: 'read',
  args: { app, topic, address: wallet() },
  async run({ address, ...args }, session) {
    const { client, topicId } = await inTopic(session, args);
    const [canRead, canWrite] = await Promise.all([
      client.canRead(topicId, address),
      client.canWrite(topicId, address),
    ]);
    return { topicId, address, canRead, canWrite };
  },
  print: ({ topicId, address, canRead, canWrite }) =>
    details({ Topic: topicId, Wallet: address, Read: canRead, Write: canWrite }),
});

export const topicCommands = [create, info, list, setPermission, getPermission, checkAccess];
