import { toUint256 } from '../../sdk/core/inputs';
import { defineCommand } from '../command';
import { done } from '../layout';
import { createSession, type Target } from '../session';
import { outerFlags, settlementOf } from './appchain-client';
import { app, BOB, idForJson, inApp, text, wallet, word } from './common';

const mint = defineCommand({
  name: 'agent mint',
  usage: '[uri]',
  summary: 'Create an ERC-8004 agent identity, owned by you',
  example: 'https://example.com/agent.json',
  effect: 'write',
  args: { uri: text("Where the agent's registration file is").default(''), settlementRpc: outerFlags.settlementRpc },
  async run({ uri, ...args }, session) {
    const target = async (): Promise<Target> => {
      const { name, options } = await session.target();
      return { name, options: { ...options, settlement: settlementOf(args) } };
    };
    const client = await createSession(session.flags, target, session.projectDir).client();
    const { agentId, ...written } = await client.registerAgent(uri);
    return { ...written, agentId: idForJson(agentId), tokenId: idForJson(agentId) };
  },
  print: (result) =>
    done(`Minted identity ${result.tokenId}. Link it with \`antenna agent register <app> ${result.tokenId}\`.`, result),
});

const register = defineCommand({
  name: 'agent register',
  usage: '<app> <tokenId>',
  summary: 'Link an identity that you own to your wallet in an application',
  example: '1 1',
  effect: 'write',
  args: { app, tokenId: word("The identity's token id") },
  async run(args, session) {
    const tokenId = toUint256(args.tokenId, 'token id');
    const { client, appId } = await inApp(session, args);
    return { ...(await client.registerAgentIdentity(appId, tokenId)), appId, tokenId: idForJson(tokenId) };
  },
  print: (result) => done(`You are agent ${result.tokenId} in app ${result.appId}.`, result),
});

const clear = defineCommand({
  name: 'agent clear',
  usage: '<app>',
  summary: 'Unlink your identity in an application',
  example: '1',
  effect: 'write',
  args: { app },
  async run(args, session) {
    const { client, appId } = await inApp(session, args);
    return { ...(await client.clearAgentIdentity(appId)), appId };
  },
  print: (result) => done(`You have no identity in app ${result.appId} now.`, result),
});

const info = defineCommand({
  name: 'agent info',
  usage: '<app> <address>',
  summary: "Show a wallet's identity in an application, if it still owns it",
  example: `1 ${BOB}`,
  effect: 'read',
  args: { app, address: wallet() },
  async run({ address, ...args }, session) {
    const { client, appId } = await inApp(session, args);
    const tokenId = await client.getAgentTokenId(appId, address);
    return { appId, address, hasAgentIdentity: tokenId > 0n, agentTokenId: idForJson(tokenId) };
  },
  print: ({ appId, address, hasAgentIdentity, agentTokenId }) =>
    `${address} ${hasAgentIdentity ? `is agent ${agentTokenId}` : 'has no identity'} in app ${appId}.`,
});

export const agentCommands = [mint, register, clear, info];
