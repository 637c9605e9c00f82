import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Application } from '../../messaging/apps';
import type { Antenna } from '../../messaging/client';
import { useLive, useOnce } from '../hooks';
import { TopicName } from '../parts/access';
import { Loaded, Problem } from '../parts/states';
import { appLink, type Route, topicLink } from '../route';
import { useVisit } from '../visit';
import { NewApp } from './create';

const PAGE = 25;
const MOST = 1000;

/** The newest apps, after the one that is open and the one that was searched for if they are older. */
async function appsToShow(
  client: Antenna,
  count: number,
  limit: number,
  openId: number,
  search: string,
): Promise<Application[]> {
  const offset = Math.max(0, count - limit);
  const foundId = /^\d{1,15}$/.test(search) ? Number(search) : search && (await client.getApplicationIdByName(search));
  const older = [...new Set([foundId || 0, openId])].filter((id) => id >= 1 && id <= offset);
  const [pinned, newest] = await Promise.all([
    Promise.all(older.map((id) => client.getApplication(id))),
    client.getApplications({ offset, limit }),
  ]);
  const matches = ({ id, name }: Application): boolean =>
    id === foundId || name.toLowerCase().includes(search.toLowerCase());
  return [...pinned, ...newest.reverse()].filter(matches);
}

function Topics({ appId, route }: { appId: number; route: Route }): JSX.Element {
  const { client } = useVisit();
  const { value: topics } = useLive(() => client.listTopics(appId), [appId]);
  return (
    <ul>
      {topics?.map((topic) => (
        <li key={topic.id}>
          <a
            href={topicLink(appId, topic.id)}
            aria-current={route.page === 'topic' && route.topicId === topic.id ? 'page' : undefined}
          >
            <TopicName topic={topic} />
          </a>
        </li>
      ))}
    </ul>
  );
}

export function Sidebar({ route }: { route: Route }): JSX.Element {
  const { client } = useVisit();
  const [limit, setLimit] = useState(PAGE);
  const [search, setSearch] = useState('');
  const { value: count, error, retry } = useLive(() => client.getApplicationCount(), []);
  const { appId: openId = 0 } = route;
  const olderId = count !== undefined && openId <= count - limit ? openId : 0;
  const apps = useOnce(
    async () => (count === undefined ? undefined : appsToShow(client, count, limit, olderId, search)),
    [limit, olderId, search],
    count ?? -1,
  );
  return (
    <nav class="sidebar" aria-label="Apps and topics">
      <header>
        <h2>Apps</h2>
        <NewApp />
      </header>
      {(count ?? 0) > PAGE && (
        <input
          type="search"
          aria-label="Find an app"
          placeholder="Find by name or id"
          maxLength={64}
          onChange={({ currentTarget }) => setSearch(currentTarget.value.trim())}
        />
      )}
      <Problem error={error} retry={retry} />
      {error === undefined && (
        <Loaded load={apps}>
          {(shown) => (
            <ul>
              {shown?.length === 0 && (
                <li class="muted">{search ? 'No app has that name.' : 'No apps yet. Create the first.'}</li>
              )}
              {shown?.map(({ id, name }) => (
                <li key={id}>
                  <a
                    class="app"
                    href={appLink(id)}
                    aria-current={route.page === 'app' && openId === id ? 'page' : undefined}
                  >
                    <bdi>{name}</bdi>
                  </a>
                  {openId === id && <Topics appId={id} route={route} />}
                </li>
              ))}
            </ul>
          )}
        </Loaded>
      )}
      {limit < Math.min(count ?? 0, MOST) && <button onClick={() => setLimit(limit + PAGE)}>Show older apps</button>}
    </nav>
  );
}
