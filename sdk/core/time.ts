/** Resolves after `ms`, or at once when `signal` aborts. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    const timer = setTimeout(finish, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', finish);
  });
}

/** The longest that a timer can wait: about 24 days. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Aborts with `signal`, or after `seconds` if they are given. */
export function orAfter(seconds: number | undefined, signal: AbortSignal): AbortSignal {
  if (seconds === undefined) return signal;
  // Node 20 may collect a signal from `AbortSignal.timeout` that only `AbortSignal.any` holds, and it never fires.
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), Math.min(seconds * 1000, MAX_TIMER_MS));
  (timer as Partial<NodeJS.Timeout>).unref?.();
  return AbortSignal.any([signal, controller.signal]);
}

/** The wait before try number `attempt` (from 0): doubling from `firstMs` up to `maxMs`, with jitter. */
export function backoffMs(attempt: number, firstMs: number, maxMs: number): number {
  return Math.min(maxMs, firstMs * 2 ** attempt) * (0.75 + Math.random() / 4);
}

/** Seconds as people read them: `5m`, `1m 1s`, `1d 1h 1m`. Seconds are left out from one hour up. */
export function formatTimeout(seconds: number | bigint): string {
  const total = Math.max(0, Math.floor(Number(seconds)));
  const parts: [number, string][] = [
    [Math.floor(total / 86_400), 'd'],
    [Math.floor(total / 3600) % 24, 'h'],
    [Math.floor(total / 60) % 60, 'm'],
    [total < 3600 ? total % 60 : 0, 's'],
  ];
  const shown = parts.filter(([count]) => count > 0).map(([count, unit]) => `${count}${unit}`);
  return shown.join(' ') || '0s';
}
