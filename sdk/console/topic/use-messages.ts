import { useEffect, useState } from 'preact/hooks';
import type { TopicMessage } from '../../messaging/opening';
import type { Load } from '../hooks';
import { useVisit } from '../visit';

const PAGE = 30;

export interface Messages extends Load<TopicMessage[]> {
  /** Undefined once the topic's first message is there. */
  loadOlder: (() => Promise<void>) | undefined;
  /** Something that the reader should know, and that needs nothing of them. */
  news: string;
}

/**
 * A topic's latest messages, and each new one as it comes.
 * @param keyState They are read again when this changes, since a new key may open more of them.
 */
export function useMessages(topicId: number, keyState: unknown): Messages {
  const { client, refresh } = useVisit();
  const [value, setValue] = useState<TopicMessage[]>();
  const [error, setError] = useState<unknown>();
  const [news, setNews] = useState('');
  const [attempt, setAttempt] = useState(0);
  const retry = (): void => setAttempt((last) => last + 1);

  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    setError(undefined);
    (async () => {
      const latest = await client.readMessages(topicId, { limit: PAGE });
      signal.throwIfAborted();
      setValue(latest);
      const onError = (): void =>
        setNews('The connection dropped. Nothing is lost: new messages come when it is back.');
      for await (const event of client.subscribe(topicId, {
        after: latest.at(-1)?.cursor ?? 'start',
        signal,
        onError,
      })) {
        setNews(event.type === 'retracted' ? 'The chain reorganised, and withdrew some messages.' : '');
        if (event.type === 'retracted') retry();
        else setValue((shown = []) => [...shown, event.message]);
        refresh();
      }
    })().catch((failure: unknown) => signal.aborted || setError(failure));
    return () => stop.abort();
  }, [topicId, keyState, attempt]);

  const [oldest] = value ?? [];
  const loadOlder = async (): Promise<void> => {
    const older = await client.readMessages(topicId, { limit: PAGE, before: oldest?.cursor });
    setValue((shown) => (shown?.[0] === oldest ? [...older, ...(shown ?? [])] : shown));
  };
  return { value, error, retry, news, loadOlder: oldest && oldest.sequence > 1 ? loadOlder : undefined };
}
