import type { Antenna, Member } from '../../sdk';
import { PERMISSION_NAMES, Role, roleNames, toRoles } from '../../sdk/messaging/constants';
import { defineCommand } from '../command';
import { details, done, localTime, table } from '../layout';
import type { Session } from '../session';
import { app, BOB, inApp, inTopic, text, wallet, word } from './common';

const topic = word('Any topic of the app. Membership is per app, so it may be left out').optional();
const ROLES = 'member, support_manager, topic_manager, admin or owner_delegate; join several with commas';

async function inScope(
  session: Session,
  args: { app: string; topic?: string },
): Promise<{ client: Antenna; appId: number; topicId?: number }> {
  return args.topic === undefined ? inApp(session, args) : inTopic(session, { ...args, topic: args.topic });
}

type Described = Omit<Member, 'account'> & { address: string; roleNames: string[]; permissionName: string | undefined };

async function describe(
  { client, appId, topicId }: Awaited<ReturnType<typeof inScope>>,
  address: string,
): Promise<Described> {
  const [{ roles, joinedAt }, nickname, permission] = await Promise.all([
    client.getMember(appId, address),
    client.getNickname(appId, address),
    topicId === undefined ? undefined : client.getTopicPermission(topicId, address),
  ]);
  const permissionName = permission === undefined ? undefined : PERMISSION_NAMES[permission];
  return { address, nickname, roles, roleNames: roleNames(roles), joinedAt, permissionName };
}

const add = defineCommand({
  name: 'member add',
  usage: '<app> [topic] <address>',
  summary: 'Add a member to an application',
  example: `1 ${BOB} --role member`,
  effect: 'write',
  args: {
    app,
    topic,
    address: wallet(),
    role: word(ROLES).default('member'),
    nickname: text('A name for them').default(''),
  },
  async run({ address, role, nickname, ...args }, session) {
    const roles = toRoles(role) | Role.MEMBER;
    const { client, appId } = await inScope(session, args);
    return { ...(await client.addMember(appId, address, nickname, roles)), appId, address, roles };
  },
  print: (result) =>
    done(`Added ${result.address} to app ${result.appId} as ${roleNames(result.roles).join(', ')}.`, result),
});

const remove = defineCommand({
  name: 'member remove',
  usage: '<app> [topic] <address>',
  summary: 'Remove a member, which ends their permissions and key grants',
  example: `1 ${BOB}`,
  effect: 'write',
  args: { app, topic, address: wallet() },
  async run({ address, ...args }, session) {
    const { client, appId } = await inScope(session, args);
    return { ...(await client.removeMember(appId, address)), appId, address };
  },
  print: (result) =>
    done(
      `Removed ${result.address} from app ${result.appId}. Rotate the keys of the private topics that they could read.`,
      result,
    ),
});

const setRoles = defineCommand({
  name: 'member roles',
  usage: '<app> [topic] <address> <roles>',
  summary: "Replace a member's roles",
  example: `1 ${BOB} topic_manager`,
  effect: 'write',
  args: { app, topic, address: wallet(), roles: word(ROLES) },
  async run({ address, ...args }, session) {
    const roles = toRoles(args.roles) | Role.MEMBER;
    const { client, appId } = await inScope(session, args);
    return { ...(await client.updateMemberRoles(appId, address, roles)), appId, address, roles };
  },
  print: (result) =>
    done(`${result.address} is now ${roleNames(result.roles).join(', ')} in app ${result.appId}.`, result),
});

const info = defineCommand({
  name: 'member info',
  usage: '<app> [topic] <address>',
  summary: 'Show a member',
  example: `1 ${BOB}`,
  effect: 'read',
  args: { app, topic, address: wallet() },
  run: async (args, session) => describe(await inScope(session, args), args.address),
  print: (member) =>
    details({
      Address: member.address,
      Nickname: member.nickname,
      Roles: member.roleNames.join(', '),
      Joined: localTime(member.joinedAt),
      ...(member.permissionName && { Permission: member.permissionName }),
    }),
});

const list = defineCommand({
  name: 'members',
  usage: '<app> [topic]',
  summary: "List an application's members, and their permissions on a topic if one is given",
  example: '1',
  effect: 'read',
  args: { app, topic },
  async run(args, session) {
    const scope = await inScope(session, args);
    return Promise.all(
      (await scope.client.getApplicationMembers(scope.appId)).map((address) => describe(scope, address)),
    );
  },
  print: (members) =>
    table(
      ['Address', 'Nickname', 'Roles', ...(members[0]?.permissionName ? ['Permission'] : [])],
      members.map(({ address, nickname, roleNames: names, permissionName }) => [
        address,
        nickname,
        names.join(', '),
        ...(permissionName ? [permissionName] : []),
      ]),
      'No members.',
    ),
});

export const memberCommands = [add, remove, setRoles, info, list];
