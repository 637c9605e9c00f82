import type { Command } from '../command';
import { agentCommands } from './agents';
import { appchainCommands } from './appchain';
import { appCommands } from './apps';
import { bridgeCommands } from './bridge';
import { chainCommands } from './chains';
import { consoleCommands } from './console';
import { devCommands } from './dev';
import { escrowCommands } from './escrow';
import { eventCommands } from './events';
import { feeCommands } from './fees';
import { keyCommands } from './keys';
import { loginCommands } from './login';
import { mailCommands } from './mail';
import { mcpCommands } from './mcp';
import { memberCommands } from './members';
import { messageCommands } from './messages';
import { nicknameCommands } from './nicknames';
import { nodeCommands } from './node';
import { questionCommands } from './questions';
import { schemaCommands } from './schemas';
import { settlingCommands } from './settling';
import { setupCommands } from './setup';
import { topicCommands } from './topics';

/** In the order that the help shows them. */
export const COMMANDS: Command[] = [
  ...devCommands,
  ...setupCommands,
  ...loginCommands,
  ...chainCommands,
  ...messageCommands,
  ...appCommands,
  ...topicCommands,
  ...memberCommands,
  ...nicknameCommands,
  ...keyCommands,
  ...feeCommands,
  ...escrowCommands,
  ...settlingCommands,
  ...questionCommands,
  ...schemaCommands,
  ...agentCommands,
  ...eventCommands,
  ...mailCommands,
  ...consoleCommands,
  ...mcpCommands,
  ...nodeCommands,
  ...appchainCommands,
  ...bridgeCommands,
];

/** For each word that only leads to other commands. */
export const GROUP_SUMMARIES: Partial<Record<string, string>> = {
  appchain: 'Anchor blocks, verify them, and make and check proofs',
  bridge: 'Move coins and tokens between the appchain and other chains',
  chain: 'Name your own chains and endpoints',
  app: 'Create, show and transfer applications',
  topic: 'Create and show topics',
  permission: 'Set and show permissions on a topic',
  access: 'Check who may read and write a topic',
  member: 'Add, change and remove members',
  nickname: 'Set and show display names',
  keys: 'Register, grant, revoke and rotate encryption keys',
  fee: 'Set and show fees',
  'topic-creation': 'The fee for a new topic',
  message: 'The fee for a message',
  credit: 'Withdraw payouts that could not be delivered',
  escrow: 'Hold fees until they are answered; answer, collect and refund',
  schema: "Define what a topic's messages hold",
  events: 'Write, merge, anchor and verify signed off-chain histories',
  mail: 'Send and read direct messages through a relay',
  agent: 'Mint and link ERC-8004 agent identities',
};
