import { Wallet } from 'ethers';
import type { Antenna } from '../../sdk';
import { getChain } from '../../sdk/chain/presets';
import { AntennaError, hasCode, invalidInput } from '../../sdk/core/errors';
import { toPrivateKey } from '../../sdk/core/inputs';
import { defineCommand } from '../command';
import { details } from '../layout';
import { canPrompt, prompt } from '../prompt';
import type { Session } from '../session';
import { fromEnv, homePath, knownChains, readConfig, rememberDeployment, updateConfig } from '../state/home';
import { keystorePath, storedWallet, storeWallet } from '../state/keystore';
import { findApp, idForJson, toggle, wallet, word } from './common';

async function chooseChain({ flags }: Session, isInteractive: boolean): Promise<string> {
  const { defaultChain } = await readConfig();
  const typed = flags.chain ?? (isInteractive ? await prompt(`Default chain [${defaultChain}]: `) : '');
  return getChain(typed.trim() || defaultChain, await knownChains()).name;
}

async function chooseKey(session: Session, isInteractive: boolean, whenEmpty: string): Promise<string | undefined> {
  const given =
    session.flags.key === '-' ? await session.readStdin() : (session.flags.key ?? fromEnv('ANTENNA_PRIVATE_KEY'));
  if (given !== undefined) return toPrivateKey(given);
  const typed = isInteractive ? await prompt(`Private key (or nothing, to ${whenEmpty}): `, { isSecret: true }) : '';
  return typed.trim() === '' ? undefined : toPrivateKey(typed);
}

const init = defineCommand({
  name: 'init',
  summary: 'Store a default chain and an encrypted wallet',
  example: '--chain base --generate',
  effect: 'local',
  args: {
    generate: toggle('Make a new wallet; to import one, give --key, or --key - to pipe it in'),
    force: toggle('Replace a stored wallet; its keystore is kept beside the new one'),
  },
  async run({ generate, force }, session) {
    if (session.flags.rpc !== undefined) {
      throw invalidInput('init does not store an endpoint.', 'Name it with `antenna chain add`, then give --chain.');
    }
    const isInteractive = canPrompt() && !session.flags.json;
    const chain = await chooseChain(session, isInteractive);
    const stored = await storedWallet();
    const needsWallet = generate || (!stored && chain !== 'local');
    const whenEmpty = needsWallet ? 'make a new one' : stored ? 'keep the stored one' : 'use the test accounts';
    const key = await chooseKey(session, isInteractive && !generate, whenEmpty);
    const next = key === undefined ? (needsWallet ? Wallet.createRandom() : undefined) : new Wallet(key);

    if (next && stored && next.address !== stored.address && !force) {
      throw new AntennaError('WALLET_EXISTS', `The wallet ${stored.address} is already stored.`, {
        hint: 'Pass --force to replace it.',
      });
    }
    if (next) await storeWallet(next);
    await updateConfig(() => ({ defaultChain: chain }));
    const address = (next ?? stored)?.address ?? null;
    return {
      status: next ? 'created' : 'ready',
      address,
      chain,
      path: homePath(),
      secretsPath: address && keystorePath(),
    };
  },
  print: ({ address, chain, path, secretsPath }) =>
    details({
      Chain: chain,
      Wallet: address ?? 'none stored; local chains use test account 0',
      Settings: path,
      ...(secretsPath && { Keystore: `${secretsPath} (back it up, with its passphrase)` }),
    }),
});

const whoami = defineCommand({
  name: 'whoami',
  usage: '[app]',
  summary: 'Show the wallet and the chain in use',
  example: '1',
  effect: 'read',
  args: { app: word("An app's id or name, to show the wallet's standing in it").optional() },
  async run(args, session) {
    const { accountOf } = await import('../../sdk/chain/connection.js');
    const { describeAmount, NATIVE_TOKEN, newTokenState } = await import('../../sdk/chain/tokens.js');
    const [chain, client, { name }] = await Promise.all([session.connection(), session.client(), session.target()]);
    const { address } = accountOf(chain);
    const balance = BigInt(await chain.rpc('eth_getBalance', address, 'latest'));
    const formattedBalance = await describeAmount({ ...chain, tokens: newTokenState() }, NATIVE_TOKEN, balance);
    // The wallet and its balance are worth knowing before any contract is deployed.
    const ecdhRegistered = await client.hasPublicKey(address).catch((error: unknown) => {
      if (hasCode(error, 'NO_DEPLOYMENT') && args.app === undefined) return null;
      throw error;
    });
    const self = { address, chain: name, chainId: chain.chainId, balance, formattedBalance, ecdhRegistered };
    return { ...self, ...(args.app === undefined ? {} : await standingIn(client, args.app, address)) };
  },
  print: (me) =>
    details({
      Address: me.address,
      Chain: `${me.chain} (${me.chainId})`,
      Balance: me.formattedBalance,
      'Public key':
        me.ecdhRegistered === null ? 'no contracts on this chain' : me.ecdhRegistered ? 'registered' : 'not registered',
      ...(me.appId !== undefined && {
        App: me.appId,
        Nickname: me.nickname,
        Member: me.isMember,
        Agent: me.agentTokenId,
      }),
    }),
});

interface Standing {
  appId: number;
  nickname: string | null;
  isMember: boolean;
  hasAgentIdentity: boolean;
  agentTokenId: number | bigint | undefined;
}

async function standingIn(client: Antenna, reference: string, address: string): Promise<Partial<Standing>> {
  const { id: appId } = await findApp(client, reference);
  const [nickname, isMember, tokenId] = await Promise.all([
    client.getNickname(appId, address),
    client.isMember(appId, address),
    client.getAgentTokenId(appId, address),
  ]);
  const hasAgentIdentity = tokenId > 0n;
  return {
    appId,
    nickname: nickname || null,
    isMember,
    hasAgentIdentity,
    agentTokenId: hasAgentIdentity ? idForJson(tokenId) : undefined,
  };
}

const deploy = defineCommand({
  name: 'deploy',
  summary: 'Deploy the contracts, or resume doing so, and remember them for this chain',
  example: '--rpc http://127.0.0.1:8545 --json',
  effect: 'write',
  args: {
    treasury: wallet("Gets the platform's 5% of fees; the deployer unless given").optional(),
    identityRegistry: wallet('An existing ERC-8004 identity registry to use').optional(),
  },
  async run(args, session) {
    const { accountOf, ethersProvider } = await import('../../sdk/chain/connection.js');
    const { deployContracts } = await import('../../sdk/deploy/index.js');
    const chain = await session.connection();
    const { signer } = accountOf(chain);
    const deployment = await deployContracts({
      ...args,
      signer: signer.provider ? signer : signer.connect(ethersProvider(chain)),
      journalDir: homePath('ignition'),
      onProgress: session.progress,
    });
    await rememberDeployment(deployment);
    return deployment;
  },
  print: ({ settlement, ...deployment }) => details(deployment),
});

export const setupCommands = [init, whoami, deploy];
