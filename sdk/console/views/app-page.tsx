import type { JSX } from 'preact';
import type { Application } from '../../messaging/apps';
import type { Antenna } from '../../messaging/client';
import { useLive } from '../hooks';
import { ACCESS, TopicName } from '../parts/access';
import { Field, FormButton, Section } from '../parts/controls';
import { Icon } from '../parts/icon';
import { forgetProfiles } from '../parts/person';
import { Loaded } from '../parts/states';
import { topicLink } from '../route';
import { useVisit } from '../visit';
import { NewTopic } from './create';
import { Members } from './members';

/** Anyone can write anything there, so only a web address becomes a link. */
function Website({ url }: { url: string }): JSX.Element {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) return <bdi>{url}</bdi>;
  const { href } = new URL(url);
  return (
    <a href={href} target="_blank" rel="noopener noreferrer">
      {href}
    </a>
  );
}

/** A name that an admin gave a member wins over the one that it sets, so that is the one to change. */
async function rename(client: Antenna, appId: number, address: string, nickname: string): Promise<void> {
  const isNamedMember =
    (await client.isMember(appId, address)) && (await client.getMember(appId, address)).nickname !== '';
  await (isNamedMember ? client.updateMemberNickname : client.setNickname)(appId, nickname);
  forgetProfiles();
}

function Topics({ app }: { app: Application }): JSX.Element {
  const { client } = useVisit();
  const topics = useLive(() => client.listTopics(app.id), [app.id]);
  return (
    <Section title="Topics" actions={<NewTopic app={app} />}>
      <Loaded load={topics}>
        {(all) => (
          <ul class="rows">
            {all.length === 0 && <li class="muted">No topics that you can see. Create one to start a conversation.</li>}
            {all.map((topic) => (
              <li key={topic.id}>
                <a class="grow" href={topicLink(app.id, topic.id)}>
                  <TopicName topic={topic} />
                </a>
                <span class="muted">{topic.messageCount === 1 ? '1 message' : `${topic.messageCount} messages`}</span>
                <span class="tag">{ACCESS[topic.accessLevel].label}</span>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Section>
  );
}

export function AppPage({ appId }: { appId: number }): JSX.Element {
  const { client, wallet } = useVisit();
  const load = useLive(() => client.getApplication(appId), [appId]);
  return (
    <Loaded load={load}>
      {(app) => (
        <>
          <header class="heading">
            <a class="button quiet narrow-only" href="#/" aria-label="All apps">
              <Icon name="back" />
            </a>
            <div class="grow">
              <h1>
                <bdi>{app.name}</bdi>
              </h1>
              <p class="muted">
                <bdi>{app.description}</bdi> <Website url={app.frontendUrl} />
              </p>
            </div>
            <FormButton
              label="Set nickname"
              submit="Save"
              onSubmit={(field) => rename(client, appId, wallet?.address ?? '', field('nickname'))}
            >
              <Field label="Nickname" hint="Everyone in this app sees it beside your address.">
                <input name="nickname" required />
              </Field>
            </FormButton>
          </header>
          <div class="page">
            <Topics app={app} />
            <Members app={app} />
          </div>
        </>
      )}
    </Loaded>
  );
}
