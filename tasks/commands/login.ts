import { invalidInput } from '../../sdk/core/errors';
import { defineCommand } from '../command';

const login = defineCommand({
  name: 'login',
  summary: 'Sign in to a private node, and print a token for other tools',
  example: '',
  effect: 'local',
  args: {},
  async run(_, session) {
    const { accountOf } = await import('../../sdk/chain/connection.js');
    const { signIn } = await import('../../sdk/chain/sign-in.js');
    const { rpcUrl } = (await session.target()).options;
    if (rpcUrl === undefined) throw invalidInput('This network is not a private node.', 'It needs no token.');
    return signIn({ rpcUrl, signer: accountOf(await session.connection()).signer });
  },
  print: ({ token }) => token,
});

export const loginCommands = [login];
