import { ZeroAddress } from 'ethers';
import { z } from 'zod';
import { defineCommand } from '../command';
import { details, done, localTime, table } from '../layout';
import { app, BOB, findApp, inApp, text, toggle, wallet, whole } from './common';

const create = defineCommand({
  name: 'app create',
  usage: '<name> [description]',
  summary: 'Create an application',
  example: '"My App" "A demo application" --url https://example.com',
  effect: 'write',
  args: {
    name: text('Unique on the chain; up to 64 bytes'),
    description: text('What it is for').default(''),
    url: text("The address of the app's web page").default(''),
    public: toggle('Let anyone create topics in it'),
  },
  async run(args, session) {
    const client = await session.client();
    const created = await client.createApplication(args.name, args.description, args.url, args.public);
    return { ...created, name: args.name, chain: (await session.target()).name };
  },
  print: (result) => done(`Created app ${result.appId}, "${result.name}".`, result),
});

const info = defineCommand({
  name: 'app info',
  usage: '<app>',
  summary: 'Show an application',
  example: '1',
  effect: 'read',
  args: { app },
  async run(args, session) {
    const client = await session.client();
    const found = await findApp(client, args.app);
    const fee = await client.describeTokenAmount(found.topicCreationFeeToken, found.topicCreationFeeAmount);
    return { ...found, formattedTopicCreationFee: fee };
  },
  print: (found) =>
    details({
      App: found.id,
      Name: found.name,
      Description: found.description,
      URL: found.frontendUrl,
      Owner: found.owner,
      Created: localTime(found.createdAt),
      Members: found.memberCount,
      Topics: found.topicCount,
      'Anyone may create topics': found.allowPublicTopicCreation,
      'Fee for a topic': found.topicCreationFeeAmount > 0n ? found.formattedTopicCreationFee : 'none',
    }),
});

const list = defineCommand({
  name: 'app list',
  summary: 'List the applications',
  example: '--limit 20',
  effect: 'read',
  args: {
    limit: whole('limit', 'How many to list, up to 1000', 1, 1000).default(1000),
    offset: whole('offset', 'How many to skip').default(0),
  },
  async run(args, session) {
    const client = await session.client();
    const [apps, count] = await Promise.all([client.getApplications(args), client.getApplicationCount()]);
    const shown = args.offset + apps.length;
    if (shown < count) session.progress(`There are ${count} apps. See the next with --offset ${shown}.`);
    return apps;
  },
  print: (apps) =>
    table(
      ['Id', 'Name', 'Topics', 'Members', 'Owner'],
      apps.map(({ id, name, topicCount, memberCount, owner }) => [id, name, topicCount, memberCount, owner]),
      'No apps yet. Create one with `antenna app create`.',
    ),
});

const updateUrl = defineCommand({
  name: 'app update-url',
  usage: '<app> <url>',
  summary: "Change an application's URL",
  example: '1 https://example.org',
  effect: 'write',
  args: { app, url: text('The new URL') },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return { ...(await client.updateFrontendUrl(appId, args.url)), appId };
  },
  print: (result) => done(`Changed the URL of app ${result.appId}.`, result),
});

const topicCreation = defineCommand({
  name: 'app topic-creation',
  usage: '<app> <who>',
  summary: 'Choose who may create topics in an application',
  example: '1 anyone',
  effect: 'write',
  args: {
    app,
    who: z
      .string()
      .trim()
      .toLowerCase()
      .pipe(z.enum(['anyone', 'managers']))
      .describe('anyone or managers'),
  },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    const allowPublicTopicCreation = args.who === 'anyone';
    return {
      ...(await client.setAllowPublicTopicCreation(appId, allowPublicTopicCreation)),
      appId,
      allowPublicTopicCreation,
    };
  },
  print: (result) =>
    done(
      `${result.allowPublicTopicCreation ? 'Anyone' : 'Only managers'} may create topics in app ${result.appId}.`,
      result,
    ),
});

const transfer = defineCommand({
  name: 'app transfer-ownership',
  usage: '<app> <newOwner>',
  summary: 'Offer an application to a new owner, who must accept',
  example: `1 ${BOB}`,
  effect: 'write',
  args: { app, newOwner: wallet("The new owner's address") },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return { ...(await client.transferApplicationOwnership(appId, args.newOwner)), appId, newOwner: args.newOwner };
  },
  print: (result) =>
    done(
      `Offered app ${result.appId} to ${result.newOwner}, who must run \`antenna app accept-ownership ${result.appId}\`.`,
      result,
    ),
});

const accept = defineCommand({
  name: 'app accept-ownership',
  usage: '<app>',
  summary: 'Accept an application that was offered to you',
  example: '1',
  effect: 'write',
  args: { app },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return { ...(await client.acceptApplicationOwnership(appId)), appId };
  },
  print: (result) => done(`You now own app ${result.appId}.`, result),
});

const cancel = defineCommand({
  name: 'app cancel-transfer',
  usage: '<app>',
  summary: 'Withdraw or decline an offer of ownership',
  example: '1',
  effect: 'write',
  args: { app },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return { ...(await client.cancelApplicationOwnershipTransfer(appId)), appId };
  },
  print: (result) => done(`Cancelled the transfer of app ${result.appId}.`, result),
});

const pendingOwner = defineCommand({
  name: 'app pending-owner',
  usage: '<app>',
  summary: 'Show whom an application has been offered to',
  example: '1',
  effect: 'read',
  args: { app },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    const pending = await client.getPendingApplicationOwner(appId);
    return { appId, pendingOwner: pending === ZeroAddress ? null : pending };
  },
  print: ({ appId, pendingOwner: pending }) => `App ${appId} is offered to ${pending ?? 'nobody'}.`,
});

export const appCommands = [create, info, list, updateUrl, topicCreation, transfer, accept, cancel, pendingOwner];
