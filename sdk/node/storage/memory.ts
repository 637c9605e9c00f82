import { asBuffer } from '../bytes';
import { type Storage, checkKeys } from './storage';

const PAGE_KEYS = 1024;

/** The index of the first item that `isBefore` does not hold for. */
function bisect<Item>(items: Item[], isBefore: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sorted strings, in pages, so that an insert moves one page rather than all. */
class SortedKeys {
  private readonly pages: string[][] = [[]];

  add(key: string): void {
    const { index, page, offset } = this.locate(key);
    page.splice(offset, 0, key);
    if (page.length > PAGE_KEYS) this.pages.splice(index + 1, 0, page.splice(PAGE_KEYS / 2));
  }

  delete(key: string): void {
    const { index, page, offset } = this.locate(key);
    page.splice(offset, 1);
    if (page.length === 0 && this.pages.length > 1) this.pages.splice(index, 1);
  }

  *from(start: string): Generator<string> {
    const { index, page, offset } = this.locate(start);
    yield* page.slice(offset);
    for (let next = index + 1; next < this.pages.length; next++) yield* this.pages[next] ?? [];
  }

  private locate(key: string): { index: number; page: string[]; offset: number } {
    const index = Math.max(0, bisect(this.pages, (page) => (page[0] ?? '') <= key) - 1);
    const page = this.pages[index] ?? [];
    return { index, page, offset: bisect(page, (other) => other < key) };
  }
}

// Latin-1 strings compare as their bytes do.
const nameOf = (key: Uint8Array): string => asBuffer(key).toString('latin1');

/** Storage that lasts as long as the object. A node may be stopped and another started on it. */
export function memoryStorage(): Storage {
  const values = new Map<string, Uint8Array>();
  const order = new SortedKeys();

  return {
    get: (key) => values.get(nameOf(key)),

    keys({ start, end, limit }) {
      const [found, stop] = [[] as Uint8Array[], nameOf(end)];
      for (const name of order.from(nameOf(start))) {
        if (name >= stop || found.length >= limit) break;
        found.push(Buffer.from(name, 'latin1'));
      }
      return found;
    },

    write: (batch) =>
      new Promise((resolve) => {
        checkKeys(batch);
        for (const [key, value] of batch) {
          const name = nameOf(key);
          if (value) {
            if (!values.has(name)) order.add(name);
            values.set(name, new Uint8Array(value));
          } else if (values.delete(name)) order.delete(name);
        }
        resolve();
      }),

    close: () => Promise.resolve(),
  };
}
