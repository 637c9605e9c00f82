import { formatTimeout } from '../../sdk/core/time';
import { defineCommand } from '../command';
import { done } from '../layout';
import { app, BOB, duration, inApp, text, wallet } from './common';

const set = defineCommand({
  name: 'nickname set',
  usage: '<app> <nickname>',
  summary: 'Set your name in an application; no membership is needed',
  example: '1 Alice',
  effect: 'write',
  args: { app, nickname: text('Up to 64 bytes') },
  async run({ nickname, ...args }, session) {
    const { client, appId } = await inApp(session, args);
    const written = await client.setNickname(appId, nickname);
    const shown = await client.getNickname(appId, (await client.getAddress()) ?? '');
    if (shown !== nickname) session.progress(`Your member nickname, "${shown}", still wins over this one.`);
    return { ...written, appId, nickname };
  },
  print: (result) => done(`Set your nickname in app ${result.appId} to "${result.nickname}".`, result),
});

const get = defineCommand({
  name: 'nickname get',
  usage: '<app> <address>',
  summary: "Show a wallet's name in an application",
  example: `1 ${BOB}`,
  effect: 'read',
  args: { app, address: wallet() },
  async run({ address, ...args }, session) {
    const { client, appId } = await inApp(session, args);
    return { appId, address, nickname: (await client.getNickname(appId, address)) || null };
  },
  print: ({ appId, address, nickname }) => nickname ?? `${address} has no nickname in app ${appId}.`,
});

const clear = defineCommand({
  name: 'nickname clear',
  usage: '<app>',
  summary: 'Remove your name in an application',
  example: '1',
  effect: 'write',
  args: { app },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return { ...(await client.clearNickname(appId)), appId };
  },
  print: (result) => done(`Cleared your nickname in app ${result.appId}.`, result),
});

const cooldown = defineCommand({
  name: 'nickname cooldown',
  usage: '<app> <cooldown>',
  summary: 'Set how long wallets must wait between changes of name',
  example: '1 24h',
  effect: 'write',
  args: { app, cooldown: duration('Seconds, or with a unit: 90s, 15m, 24h, 7d') },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return { ...(await client.setNicknameCooldown(appId, args.cooldown)), appId, cooldown: args.cooldown };
  },
  print: (result) => done(`Names in app ${result.appId} can change every ${formatTimeout(result.cooldown)}.`, result),
});

export const nicknameCommands = [set, get, clear, cooldown];
