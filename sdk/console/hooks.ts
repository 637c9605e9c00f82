import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { createLock } from '../core/async';
import { useVisit } from './visit';

export interface Load<Value> {
  /** The last that was loaded. It stays through a reload, and through a failure of one. */
  value: Value | undefined;
  error: unknown;
  retry: () => void;
}

/** Loads when `inputs` change, and again, with the old value still shown, when `revision` does. */
export function useOnce<Value>(load: () => Promise<Value>, inputs: unknown[], revision = 0): Load<Value> {
  const subject = useMemo(() => ({ inTurn: createLock() }), inputs);
  const [outcome, setOutcome] = useState<{ subject?: object; value?: Value; error?: unknown }>({});
  const [attempt, setAttempt] = useState(0);
  const latest = useRef(subject);
  latest.current = subject;

  useEffect(() => {
    let isWanted = true;
    // One at a time, and only the newest that waits: a slow endpoint must not pile up reloads.
    void subject.inTurn(async () => {
      if (!isWanted) return;
      const next = await load().then(
        (value) => ({ value, error: undefined }),
        (error: unknown) => ({ error }),
      );
      if (latest.current === subject)
        setOutcome((last) => ({ ...(last.subject === subject && last), ...next, subject }));
    });
    return () => void (isWanted = false);
  }, [subject, revision, attempt]);

  const { value, error } = outcome.subject === subject ? outcome : {};
  return { value, error, retry: () => setAttempt(attempt + 1) };
}

/** `useOnce`, kept up to date with the chain. */
export function useLive<Value>(load: () => Promise<Value>, inputs: unknown[]): Load<Value> {
  return useOnce(load, inputs, useVisit().revision);
}

export interface Action {
  run: (work: () => Promise<unknown>) => void;
  isBusy: boolean;
  error: unknown;
}

/** Something that the user set off. It runs once at a time, and the page catches up with the chain after it. */
export function useAction(): Action {
  const { refresh } = useVisit();
  const [{ isBusy, error }, setState] = useState<Omit<Action, 'run'>>({ isBusy: false, error: undefined });
  const run: Action['run'] = (work) => {
    if (isBusy) return;
    setState({ isBusy: true, error: undefined });
    void work()
      .then(
        () => undefined,
        (failure: unknown) => failure,
      )
      .then((failure) => {
        setState({ isBusy: false, error: failure });
        refresh();
      });
  };
  return { run, isBusy, error };
}

/** A number that goes up every `ms`. */
export function useTicks(ms: number): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((last) => last + 1), ms);
    return () => clearInterval(timer);
  }, [ms]);
  return ticks;
}
