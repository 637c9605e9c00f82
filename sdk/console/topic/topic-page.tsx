import type { JSX } from 'preact';
import { AccessLevel } from '../../messaging/constants';
import type { Topic } from '../../messaging/topic-facts';
import { useLive, useOnce } from '../hooks';
import { ACCESS, TopicName } from '../parts/access';
import { Icon } from '../parts/icon';
import { Loaded } from '../parts/states';
import { appLink, topicLink, type TopicTab } from '../route';
import { useVisit } from '../visit';
import { Access } from './access';
import { Conversation } from './conversation';
import { Escrow } from './escrow';

const TABS: Record<TopicTab, string> = { chat: 'Conversation', access: 'Access', escrow: 'Escrow' };

/** How often the topic's owner answers what it is paid for. A wallet with no history gets none. */
function CredibilityBadge({ topic }: { topic: Topic }): JSX.Element | null {
  const { client } = useVisit();
  const { value: record } = useLive(
    async () => ((await client.isEscrowEnabled(topic.id)) ? client.getWalletCredibility(topic.owner) : undefined),
    [topic.id],
  );
  const { responseRate = 0, depositsReleased = 0, depositsRefunded = 0 } = record ?? {};
  const settled = depositsReleased + depositsRefunded;
  if (settled === 0) return null;
  const look = responseRate >= 80 ? 'good' : responseRate >= 50 ? 'warn' : 'bad';
  return (
    <span
      class={`tag ${look}`}
      title={`The owner has answered ${depositsReleased} of the ${settled} paid messages that are settled`}
    >
      {Math.floor(responseRate)}% answered
    </span>
  );
}

export function TopicPage({ topicId, tab }: { topicId: number; tab: TopicTab }): JSX.Element {
  const { client } = useVisit();
  const load = useOnce(() => client.getTopic(topicId), [topicId]);
  return (
    <Loaded load={load}>
      {(topic) => (
        <>
          <header class="heading with-tabs">
            <a class="button quiet narrow-only" href={appLink(topic.applicationId)} aria-label="Back to the app">
              <Icon name="back" />
            </a>
            <div class="grow">
              <h1>
                <TopicName topic={topic} />
                <span
                  class={topic.accessLevel === AccessLevel.PRIVATE ? 'tag accent' : 'tag'}
                  title={ACCESS[topic.accessLevel].meaning}
                >
                  {ACCESS[topic.accessLevel].label}
                </span>
                <CredibilityBadge topic={topic} />
              </h1>
              <p class="muted">
                <bdi>{topic.description}</bdi>
              </p>
            </div>
            <nav class="tabs" aria-label="Topic">
              {Object.entries(TABS).map(([name, label]) => (
                <a
                  key={name}
                  href={topicLink(topic.applicationId, topicId, name as TopicTab)}
                  aria-current={name === tab ? 'page' : undefined}
                >
                  {label}
                </a>
              ))}
            </nav>
          </header>
          {tab === 'chat' && <Conversation topic={topic} />}
          {tab === 'access' && <Access topic={topic} />}
          {tab === 'escrow' && <Escrow topic={topic} />}
        </>
      )}
    </Loaded>
  );
}
