/** Runs tasks one at a time, in the order given. A task that fails holds up no other. */
export type Lock = <Result>(task: () => Result | Promise<Result>) => Promise<Result>;

export function createLock(): Lock {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => undefined);
    return result;
  };
}

/** Like a lock, with room for `size` tasks at once. */
export function createLimiter(size: number): Lock {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (task) => {
    if (running < size) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}

/** Loads each key once, even when asked again meanwhile. A failure is not remembered. */
export function remember<Key, Value>(
  cache: Map<Key, Promise<Value>>,
  key: Key,
  load: () => Promise<Value>,
): Promise<Value> {
  const known = cache.get(key);
  if (known) return known;
  const loading = load();
  cache.set(key, loading);
  loading.catch(() => cache.get(key) === loading && cache.delete(key));
  return loading;
}

/** `remember` for a single value. */
export function lazy<Value>(load: () => Promise<Value>): () => Promise<Value> {
  const cache = new Map<null, Promise<Value>>();
  return () => remember(cache, null, load);
}
