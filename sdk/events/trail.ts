import { AntennaError } from '../core/errors';
import { Binary } from './binary';
import type { Event } from './event';

/** A place in a history: the hash of the last event up to it, and the state that results. */
export interface Point {
  hash: Binary;
  state: Binary;
}

export function advance({ state }: Point, hash: Binary): Point {
  return { hash, state: Binary.concat(state, hash).hash() };
}

export function samePoint(a: Point, b: Point): boolean {
  return a.hash.equals(b.hash) && a.state.equals(b.state);
}

/** The point after each of a chain's events, worked out once. This is what keeps appending at a constant cost. */
export class Trail {
  private readonly steps: (Point & { event: Event })[] = [];
  /** How many events lead up to each hash. */
  private readonly lengths = new Map<string, number>();

  constructor(
    readonly start: Point,
    private readonly events: readonly Event[],
  ) {}

  /** The point after `length` events. */
  at(length: number): Point {
    this.catchUp();
    const point = length === 0 ? this.start : this.steps[length - 1];
    if (point) return point;
    throw new AntennaError('EVENT_UNSIGNED', `Event ${this.steps.length + 1} is not signed yet.`, {
      hint: 'Sign it with `signWith` before going on.',
    });
  }

  /** How many events lead up to this hash, the one that has it included. Undefined for a hash that is not here. */
  lengthUpTo(hash: Binary): number | undefined {
    this.catchUp();
    return hash.equals(this.start.hash) ? 0 : this.lengths.get(hash.hex);
  }

  /** Drops what it knows, for a check that must not rest on it. */
  forget(): void {
    this.steps.length = 0;
    this.lengths.clear();
  }

  private catchUp(): void {
    const { steps, events, lengths } = this;
    // JavaScript callers can take events off the list.
    if (steps.length > 0 && steps.at(-1)?.event !== events[steps.length - 1]) this.forget();
    for (let event = events[steps.length]; event?.isSigned(); event = events[steps.length]) {
      lengths.set(event.hash.hex, steps.push({ ...advance(steps.at(-1) ?? this.start, event.hash), event }));
    }
  }
}
