import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { AccessLevel } from '../../messaging/constants';
import type { TopicMessage } from '../../messaging/opening';
import { compileSchema } from '../../messaging/schema-rules';
import type { Topic } from '../../messaging/topic-facts';
import { useLive } from '../hooks';
import { ActionButton } from '../parts/controls';
import { Empty, Loaded } from '../parts/states';
import { useVisit } from '../visit';
import { Composer, type Draft } from './composer';
import { MessageView } from './message';
import { useMessages } from './use-messages';

const NO_DRAFT: Draft = { mentions: [] };

export function Conversation({ topic }: { topic: Topic }): JSX.Element {
  const { client, wallet } = useVisit();
  const grantedAt = useLive(async () => {
    const grant =
      topic.accessLevel === AccessLevel.PRIVATE && wallet ? await client.getKeyGrant(topic.id, wallet.address) : null;
    return grant?.grantedAt;
  }, [topic.id]).value;
  const messages = useMessages(topic.id, grantedAt);
  const schemaBody = useLive(async () => (await client.getTopicSchema(topic.id)).body, [topic.id]).value;
  const schema = useMemo(() => compileSchema(schemaBody ?? ''), [schemaBody]);
  const [draft, setDraft] = useState(NO_DRAFT);

  const reply = (replyTo: TopicMessage): void => setDraft({ ...draft, replyTo });
  const mention = (address: string): void =>
    setDraft({ ...draft, mentions: [...new Set([...draft.mentions, address])] });
  const byHash = new Map(messages.value?.map((message) => [message.txHash, message]));
  return (
    <>
      {/* Laid out from the bottom, so it stays on the newest message, and in place when older ones load. */}
      <div class="scroller" tabIndex={0} role="log" aria-label="Messages">
        <div>
          {messages.loadOlder && <ActionButton class="older" label="Show older messages" action={messages.loadOlder} />}
          <Loaded load={messages}>
            {(shown) =>
              shown.length === 0 ? (
                <Empty title="No messages yet">
                  <p>Write the first one below.</p>
                </Empty>
              ) : (
                shown.map((message) => (
                  <MessageView key={message.cursor} {...{ topic, message, schema, byHash, reply, mention }} />
                ))
              )
            }
          </Loaded>
          {messages.news && <p class="notice warn">{messages.news}</p>}
        </div>
      </div>
      <Composer topic={topic} schema={schema} draft={draft} clearDraft={() => setDraft(NO_DRAFT)} />
    </>
  );
}
