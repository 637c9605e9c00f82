import { getAddress, isAddress } from 'ethers';
import type { JSX } from 'preact';
import { isRecord } from '../../core/text';
import { AccessLevel, CHAT_FIELDS, LIMITS } from '../../messaging/constants';
import type { Message, TopicMessage, UnreadableReason } from '../../messaging/opening';
import type { Rule } from '../../messaging/schema-rules';
import type { Topic } from '../../messaging/topic-facts';
import { Icon } from '../parts/icon';
import { Avatar, Person } from '../parts/person';
import { Time } from '../parts/time';
import { useVisit } from '../visit';
import { Structured } from './structured';
import { Verify } from './verify';

const UNREADABLE: Record<UnreadableReason, string> = {
  'no-key': 'You hold no key for this message.',
  corrupt: "This is not a message that the topic's key opens.",
  plaintext: 'This was sent unencrypted to a private topic, so it is withheld.',
  forged: 'This was copied from another sender or topic, so it is withheld.',
};

export function Body({ message, schema }: { message: Message; schema?: Rule | undefined }): JSX.Element {
  const { content, text, reason, schemaErrors } = message;
  if (reason) {
    return (
      <p class="unreadable">
        <Icon name="lock" /> {UNREADABLE[reason]}
      </p>
    );
  }
  // A chat field that holds something else is shown with the rest.
  const rest = isRecord(content)
    ? Object.entries(content).filter(([name]) => !CHAT_FIELDS.includes(name) || (name === 'text' && text === null))
    : [];
  return (
    <>
      {text !== null && (
        <p class="text" dir="auto">
          {text}
        </p>
      )}
      {rest.length > 0 && <Structured value={Object.fromEntries(rest)} rule={schema} />}
      {text === null && !isRecord(content) && <Structured value={content} rule={undefined} />}
      {schemaErrors && <p class="muted">It breaks the topic's schema: {schemaErrors.join('; ')}.</p>}
    </>
  );
}

interface Props {
  topic: Topic;
  message: TopicMessage;
  schema: Rule | undefined;
  byHash: Map<string, TopicMessage>;
  reply: (message: TopicMessage) => void;
  mention: (address: string) => void;
}

/** The message that this one answers. What the sender says of it counts only while the real one is not loaded. */
function Quote({ topic, message: { content }, byHash }: Props): JSX.Element | null {
  if (!isRecord(content) || typeof content.replyTo !== 'string') return null;
  const original = byHash.get(content.replyTo);
  const quoted = original ? original.text : content.replyText;
  return (
    <blockquote>
      {original ? <Person appId={topic.applicationId} address={original.sender} /> : 'An earlier message, as quoted'}
      {typeof quoted === 'string' && <bdi class="one-line">{quoted}</bdi>}
    </blockquote>
  );
}

function mentionsOf({ content }: Message): string[] {
  const listed: unknown[] =
    isRecord(content) && Array.isArray(content.mentions) ? content.mentions.slice(0, LIMITS.mentions) : [];
  return [...new Set(listed.filter(isAddress).map(getAddress))];
}

export function MessageView(props: Props): JSX.Element {
  const { topic, message, schema, reply, mention } = props;
  const { site, wallet } = useVisit();
  const mentions = mentionsOf(message);
  const isUnverified = topic.accessLevel === AccessLevel.PRIVATE && message.authentic === null && !message.reason;
  return (
    <article class={wallet && mentions.includes(wallet.address) ? 'message mentions-me' : 'message'}>
      <Avatar address={message.sender} />
      <div class="grow">
        <header>
          <Person appId={topic.applicationId} address={message.sender} />
          <Time seconds={message.timestamp} />
          {isUnverified && (
            <span class="tag warn" title="It has no MAC, so its sender may have copied it from someone else">
              No MAC
            </span>
          )}
          <span class="actions">
            {wallet && (
              <button class="quiet" onClick={() => reply(message)}>
                Reply
              </button>
            )}
            {wallet && (
              <button class="quiet" onClick={() => mention(message.sender)}>
                Mention
              </button>
            )}
            {site.isAnchored && <Verify message={message} />}
          </span>
        </header>
        <Quote {...props} />
        <Body message={message} schema={schema} />
        {mentions.map((address) => (
          <span key={address} class="tag mention">
            @<Person appId={topic.applicationId} address={address} />
          </span>
        ))}
      </div>
    </article>
  );
}
