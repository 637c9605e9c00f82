import type { Signer } from 'ethers';
import { lazy } from '../../sdk/core/async';
import { AntennaError, invalidInput } from '../../sdk/core/errors';
import { tryUtf8 } from '../../sdk/core/text';
import type { DecryptionKey, Message, Relay, VerifyFn } from '../../sdk/events';
import { defineCommand } from '../command';
import { localTime } from '../layout';
import type { Session } from '../session';
import { contentArgs, contentFrom } from './chat';
import { BOB, text, toggle, wallet, whole } from './common';

const relayUrl = text("The relay's URL; the chain's node unless given").optional();

async function openRelay(session: Session, given: string | undefined): Promise<{ relay: Relay; signer: Signer }> {
  const { Relay } = await import('../../sdk/events/index.js');
  const { signer } = await (await import('./event-files.js')).authorOf(session);
  const url = given ?? (await session.target()).options.rpcUrl;
  if (url === undefined) throw invalidInput('This network has no relay.', 'Give the URL of one with --relay.');
  return { relay: new Relay(url, { signer }), signer };
}

const send = defineCommand({
  name: 'mail send',
  usage: '<to> [message]',
  summary: 'Encrypt and sign a direct message, and leave it with a relay',
  example: `${BOB} "See you at noon" --title Lunch`,
  effect: 'write',
  args: {
    to: wallet('The recipient'),
    message: contentArgs.message,
    data: contentArgs.data,
    title: text('A subject line').default(''),
    publicKey: text('Encrypt to this key, and not to the one that the recipient registered').optional(),
    plain: toggle('Do not encrypt, so that the relay can read it too'),
    relay: relayUrl,
  },
  async run(args, session) {
    if (args.plain && args.publicKey !== undefined)
      throw invalidInput('Both --plain and --public-key were given.', 'Give one.');
    const { Message } = await import('../../sdk/events/index.js');
    const message = new Message(await contentFrom(session, args), undefined, { title: args.title }).to(args.to);
    if (!args.plain) message.encryptFor(args.publicKey ?? (await session.client()));
    const { relay, signer } = await openRelay(session, args.relay);
    await relay.send(await message.signWith(signer));
    return { hash: message.hash.base58, to: args.to, encrypted: message.isEncrypted() };
  },
  print: ({ hash, to, encrypted }) => `Sent ${hash} to ${to}, ${encrypted ? 'encrypted' : 'in plain text'}.`,
});

interface Mail {
  hash: string;
  from: string | null;
  /** The sender's claim, in milliseconds. */
  timestamp: number | null;
  encrypted: boolean;
  title: string | null;
  mediaType: string | null;
  text: string | null;
  /** Base64, for content that is not text. */
  data: string | null;
  /** Why there is no content. */
  problem: string | null;
}

/** One message that is forged or unreadable must not hide the rest. */
async function open(message: Message, verify: VerifyFn, key: () => Promise<DecryptionKey>): Promise<Mail> {
  const [hash, encrypted] = [message.hash.base58, message.isEncrypted()];
  const mail: Mail = {
    hash,
    from: null,
    timestamp: null,
    encrypted,
    title: null,
    mediaType: null,
    text: null,
    data: null,
    problem: null,
  };
  try {
    await message.validate(verify);
    Object.assign(mail, { from: message.sender, timestamp: message.timestamp });
    const { meta, mediaType, data } = encrypted ? await message.decryptWith(await key()) : message;
    const [content, title] = [tryUtf8(data) ?? null, typeof meta.title === 'string' ? meta.title : null];
    return { ...mail, title, mediaType, text: content, data: content === null ? data.base64 : null };
  } catch (error) {
    if (!(error instanceof AntennaError)) throw error;
    return { ...mail, problem: error.reason };
  }
}

function showMail({ hash, from, timestamp, encrypted, title, mediaType, text: content, problem }: Mail): string {
  const heading = [timestamp !== null && localTime(timestamp / 1000), from, hash, !encrypted && '(not encrypted)'];
  const lines = [title && `Title: ${title}`, problem === null ? (content ?? `[${mediaType}]`) : `[${problem}]`];
  return [heading.filter(Boolean).join('  '), ...lines.filter(Boolean).map((line) => `    ${line}`)].join('\n');
}

const inbox = defineCommand({
  name: 'mail inbox',
  summary: "Read this wallet's direct messages, oldest first",
  example: '--limit 10',
  effect: 'read',
  args: {
    limit: whole('limit', 'How many, up to 100', 1, 100).default(50),
    offset: whole('offset', 'How many to skip').default(0),
    relay: relayUrl,
  },
  async run({ limit, offset, relay: url }, session) {
    const [{ relay, signer }, { toPrivateBytes }] = [
      await openRelay(session, url),
      await import('../../sdk/events/encryption.js'),
    ];
    const verify = (await import('./event-files.js')).verifierFor(session);
    const { messages, total, hasMore } = await relay.list({ limit, offset });
    const key = lazy(() => toPrivateBytes(signer));
    const opened = await Promise.all(messages.map((message) => open(message, verify, key)));
    return { messages: opened, total, nextOffset: hasMore ? offset + messages.length : null };
  },
  print: ({ messages, total, nextOffset }) =>
    [
      ...messages.map(showMail),
      ...(nextOffset === null ? [] : [`${total} in all: go on with --offset ${nextOffset}.`]),
    ].join('\n\n') || 'No messages.',
});

const remove = defineCommand({
  name: 'mail delete',
  usage: '<hashes...>',
  summary: 'Delete direct messages from the relay',
  example: 'HpamWZVWVQQhQvDL4gQfF3LcAnhhXesPVgEf6QucThsK',
  effect: 'write',
  args: { hashes: text('').array().describe('As `mail inbox` shows them'), relay: relayUrl },
  async run({ hashes, relay: url }, session) {
    const { relay } = await openRelay(session, url);
    for (const hash of new Set(hashes)) await relay.deleteMessage(hash);
    return { deleted: [...new Set(hashes)] };
  },
  print: ({ deleted }) => `Deleted ${deleted.length} message(s).`,
});

export const mailCommands = [send, inbox, remove];
