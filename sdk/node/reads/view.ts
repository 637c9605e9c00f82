import type { Pin } from './record';
import { type Answer, type Read, keyOf } from './rules';
import type { ReadSource } from './source';

export interface Fetch {
  answer: Promise<Answer>;
  startedAt: number;
}

/** The settlement chain at one block. Each read is fetched once, and goes on after whoever asked has stopped waiting. */
export class View {
  readonly openedAt = Date.now();
  /** Known once any read has been answered. */
  pin: Pin | undefined;
  hasFailed = false;
  inFlight = 0;
  private readonly pinning: Promise<Pin>;
  private readonly fetches = new Map<string, Fetch>();

  constructor(private readonly source: ReadSource) {
    this.pinning = source.pin().then((pin) => (this.pin = pin));
  }

  get size(): number {
    return this.fetches.size;
  }

  has(read: Read): boolean {
    return this.fetches.has(keyOf(read));
  }

  fetch(read: Read): Fetch {
    const known = this.fetches.get(keyOf(read));
    if (known) return known;

    const fetch = { answer: this.pinning.then((pin) => this.source.read(pin, read)), startedAt: Date.now() };
    this.fetches.set(keyOf(read), fetch);
    this.inFlight++;
    void fetch.answer.catch(() => (this.hasFailed = true)).finally(() => this.inFlight--);
    return fetch;
  }
}
