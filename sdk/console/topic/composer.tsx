import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { formatTimeout } from '../../core/time';
import type { Antenna } from '../../messaging/client';
import { AccessLevel } from '../../messaging/constants';
import type { TopicMessage } from '../../messaging/opening';
import type { Rule } from '../../messaging/schema-rules';
import type { SendTerms } from '../../messaging/terms';
import type { Topic } from '../../messaging/topic-facts';
import { useLive } from '../hooks';
import { ActionButton, type Fields, Form } from '../parts/controls';
import { Icon } from '../parts/icon';
import { Person } from '../parts/person';
import { Loaded } from '../parts/states';
import { ConnectButton } from '../views/wallet-dialog';
import { useVisit } from '../visit';
import { ownFields, SchemaInputs, schemaValues } from './structured';

export interface Draft {
  replyTo?: TopicMessage;
  mentions: string[];
}

interface Props {
  topic: Topic;
  schema: Rule | undefined;
  draft: Draft;
  clearDraft: () => void;
}

/** What a wallet lacks before it can write, or what writing costs it. */
type Standing = { lacks: 'public key' | 'access' | 'grant' } | { lacks: null; terms: SendTerms; fee: string };

async function standingOf(client: Antenna, topic: Topic, address: string): Promise<Standing> {
  // An admin of a topic that never had a key makes one with its first message.
  const needsKey = topic.accessLevel === AccessLevel.PRIVATE && address !== topic.owner;
  if (needsKey && !(await client.hasPublicKey(address))) return { lacks: 'public key' };
  if (!(await client.canWrite(topic.id, address))) return { lacks: 'access' };
  if (needsKey && !(await client.hasKeyAccess(topic.id, address))) return { lacks: 'grant' };
  const terms = await client.getSendTerms(topic.id);
  return {
    lacks: null,
    terms,
    fee: terms.amount > 0n ? await client.describeTokenAmount(terms.token, terms.amount) : '',
  };
}

function Barred({ children }: { children: ComponentChildren }): JSX.Element {
  return <div class="notice">{children}</div>;
}

/** Enter sends, unless it costs money, ends a line with Shift, or picks a character in an input method. */
function sendOnEnter(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  (event.currentTarget as HTMLTextAreaElement).form?.requestSubmit();
}

function Editor({
  topic,
  schema,
  draft,
  clearDraft,
  terms,
  fee,
}: Props & { terms: SendTerms; fee: string }): JSX.Element {
  const { client } = useVisit();
  const { replyTo, mentions } = draft;
  const box = useRef<HTMLTextAreaElement>(null);
  const hasDraft = replyTo !== undefined || mentions.length > 0;
  useEffect(() => {
    if (hasDraft) box.current?.focus();
  }, [draft]);

  const isStructured = ownFields(schema).length > 0;
  const send = async (field: Fields): Promise<void> => {
    const text = field('text');
    const content = isStructured ? { ...(text && { text }), ...schemaValues(schema, field) } : text;
    // What is typed meanwhile would be wiped with what was sent.
    if (box.current) box.current.readOnly = true;
    await client.sendMessage(topic.id, content, { replyTo: replyTo?.txHash, mentions, terms }).finally(() => {
      if (box.current) box.current.readOnly = false;
    });
    clearDraft();
  };
  return (
    <Form class="editor" submit={fee ? `Pay ${fee} and send` : 'Send'} onSubmit={send}>
      {hasDraft && (
        <p class="draft">
          {replyTo && (
            <>
              Replying to <Person appId={topic.applicationId} address={replyTo.sender} />
            </>
          )}
          {mentions.map((address) => (
            <span key={address} class="tag mention">
              @<Person appId={topic.applicationId} address={address} />
            </span>
          ))}
          <button type="button" class="quiet" aria-label="Drop the reply and the mentions" onClick={clearDraft}>
            <Icon name="close" />
          </button>
        </p>
      )}
      {isStructured && <SchemaInputs schema={schema} />}
      <textarea
        ref={box}
        name="text"
        rows={1}
        dir="auto"
        required={!isStructured}
        aria-label="Message"
        placeholder={
          topic.accessLevel === AccessLevel.PRIVATE
            ? 'Write an encrypted message'
            : 'Write a message that anyone can read'
        }
        onKeyDown={fee ? undefined : sendOnEnter}
      />
      {fee && (
        <p class="fee muted">
          Each message costs {fee}.
          {terms.escrowTimeout > 0 &&
            ` It waits in escrow, and you can take it back if no answer comes in ${formatTimeout(terms.escrowTimeout)}.`}
        </p>
      )}
    </Form>
  );
}

function ForWallet(props: Props & { address: string }): JSX.Element {
  const { client } = useVisit();
  const load = useLive(() => standingOf(client, props.topic, props.address), [props.topic.id]);
  return (
    <Loaded load={load}>
      {(standing) => {
        if (standing.lacks === null) return <Editor {...props} {...standing} />;
        if (standing.lacks === 'access')
          return <Barred>You may not write here. Ask an admin to add you under Access.</Barred>;
        if (standing.lacks === 'grant')
          return <Barred>You have no key yet. Ask an admin to grant it under Access.</Barred>;
        return (
          <Barred>
            <span>
              To be granted this topic's key, first register your public key. It takes a signature and a transaction,
              once.
            </span>
            <ActionButton class="primary" label="Register my key" action={() => client.registerPublicKey()} />
          </Barred>
        );
      }}
    </Loaded>
  );
}

export function Composer(props: Props): JSX.Element {
  const { wallet } = useVisit();
  return (
    <footer class="composer">
      {wallet ? (
        <ForWallet {...props} address={wallet.address} />
      ) : (
        <Barred>
          <span>You are reading as a guest.</span>
          <ConnectButton label="Connect to write" />
        </Barred>
      )}
    </footer>
  );
}
