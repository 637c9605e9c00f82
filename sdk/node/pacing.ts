import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 15;

/** Returns a function to await inside a long loop: now and then it lets the rest of the node have the thread. */
export function pacer(): () => Promise<void> | undefined {
  let due = performance.now() + SLICE_MS;
  const pause = async (): Promise<void> => {
    await nextTurn();
    due = performance.now() + SLICE_MS;
  };
  return () => (performance.now() < due ? undefined : pause());
}
