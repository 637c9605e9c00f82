import type { Antenna, Content, Message, SendOptions, UnreadableReason } from '../../sdk';
import { remember } from '../../sdk/core/async';
import { invalidInput } from '../../sdk/core/errors';
import { isRecord, shortAddress } from '../../sdk/core/text';
import { CHAT_FIELDS } from '../../sdk/messaging/constants';
import { localTime } from '../layout';
import type { Session } from '../session';
import { feeCap, jsonText, text } from './common';

/** The arguments that say what to send. */
export const contentArgs = {
  message: text('The text; leave it out, or give -, to read it from standard input').optional(),
  data: text('Structured content in place of text: JSON, @file or -').optional(),
  replyTo: text('The transaction hash of the message that this answers').optional(),
  mentions: text('Addresses to mention, joined by commas').optional(),
  ...feeCap,
};

interface ContentArgs extends Omit<SendOptions, 'mentions'> {
  message?: string;
  data?: string;
  mentions?: string;
}

export async function contentFrom(session: Session, { message, data }: ContentArgs): Promise<Content> {
  if (data !== undefined && message !== undefined)
    throw invalidInput('Both a message and --data were given.', 'Give one.');
  if (data !== undefined) return JSON.parse(await jsonText(session, data, 'The --data value')) as Content;
  // `echo` ends its text with a line break that nobody means to send.
  return message === undefined || message === '-' ? (await session.readStdin()).replace(/\n$/, '') : message;
}

export function sendOptionsFrom({ replyTo, mentions, maxFee, feeToken, skipRefundCheck }: ContentArgs): SendOptions {
  return { replyTo, mentions: mentions?.split(/[\s,;]+/).filter(Boolean), maxFee, feeToken, skipRefundCheck };
}

export interface Speaker {
  nickname: string | null;
  isAgent: boolean;
}

export type ChatLine<Base extends Message = Message> = Base & Speaker & { isPrivate: boolean };

/** Adds what a chat shows beside each message, asking once for each sender. */
export async function withSpeakers<Base extends Message>(
  { client, appId, isPrivate }: { client: Antenna; appId: number; isPrivate: boolean },
  messages: Base[],
): Promise<ChatLine<Base>[]> {
  const speakers = new Map<string, Promise<Speaker>>();
  const speakerOf = async (sender: string): Promise<Speaker> => {
    const [nickname, isAgent] = await Promise.all([
      client.getNickname(appId, sender),
      // The mark may need the settlement chain, whose outage must not hide the messages.
      client.hasAgentIdentity(appId, sender).catch(() => false),
    ]);
    return { nickname: nickname || null, isAgent };
  };
  return Promise.all(
    messages.map(async (message) => ({
      ...message,
      ...(await remember(speakers, message.sender, () => speakerOf(message.sender))),
      isPrivate,
    })),
  );
}

const UNREADABLE: Record<UnreadableReason, string> = {
  'no-key': 'you hold no key for it',
  corrupt: 'not a message that any key opens',
  plaintext: 'sent unencrypted to a private topic',
  forged: 'copied from another sender or topic',
};

/** A message's text, or its JSON if it holds more than a chat message does. */
export function bodyOf({ content, text: said, reason }: Message): string {
  if (reason) return `[unreadable: ${UNREADABLE[reason]}]`;
  const isChat = !isRecord(content) || Object.keys(content).every((name) => CHAT_FIELDS.includes(name));
  return said !== null && isChat ? said : JSON.stringify(content);
}

/** The address stays beside the nickname, because anyone can take any nickname. */
export function chatLine(line: ChatLine): string {
  const { content, sender, nickname, isAgent, isPrivate, authentic, reason, schemaErrors } = line;
  const who = nickname === null ? shortAddress(sender) : `${nickname} (${shortAddress(sender)})`;
  const marks = [
    isAgent && 'agent',
    isRecord(content) && typeof content.replyTo === 'string' && `reply to ${content.replyTo.slice(0, 10)}`,
    isPrivate && authentic === null && !reason && 'unverified',
    schemaErrors && `breaks the schema: ${schemaErrors.join('; ')}`,
  ].filter(Boolean);
  return `${localTime(line.timestamp)}  ${[who, ...marks.map((mark) => `[${String(mark)}]`)].join(' ')}: ${bodyOf(line)}`;
}
