import { useEffect, useState } from 'preact/hooks';

export type TopicTab = 'chat' | 'access' | 'escrow';

export type Route =
  | { page: 'home' | 'chain'; appId?: undefined }
  | { page: 'app'; appId: number }
  | { page: 'topic'; appId: number; topicId: number; tab: TopicTab };

export const appLink = (appId: number): string => `#/apps/${appId}`;

export function topicLink(appId: number, topicId: number, tab: TopicTab = 'chat'): string {
  return `${appLink(appId)}/topics/${topicId}${tab === 'chat' ? '' : `/${tab}`}`;
}

function parse(hash: string): Route {
  const [, app, topic, tab = 'chat'] =
    /^#\/apps\/(\d{1,15})(?:\/topics\/(\d{1,15})(?:\/(access|escrow))?)?$/.exec(hash) ?? [];
  if (app === undefined) return { page: hash === '#/chain' ? 'chain' : 'home' };
  if (topic === undefined) return { page: 'app', appId: Number(app) };
  return { page: 'topic', appId: Number(app), topicId: Number(topic), tab: tab as TopicTab };
}

export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const update = (): void => setHash(location.hash);
    update();
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  return parse(hash);
}
