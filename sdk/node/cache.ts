/** Keeps what was used lately. Two generations stand in for an LRU list, which costs more on every hit. */
export class Cache<Key, Value> {
  private recent = new Map<Key, Value>();
  private older = new Map<Key, Value>();

  constructor(private readonly capacity: number) {}

  get(key: Key): Value | undefined {
    const hit = this.recent.get(key);
    if (hit !== undefined) return hit;
    const aging = this.older.get(key);
    return aging === undefined ? undefined : this.set(key, aging);
  }

  set(key: Key, value: Value): Value {
    if (this.recent.size >= this.capacity / 2) [this.older, this.recent] = [this.recent, new Map<Key, Value>()];
    this.recent.set(key, value);
    return value;
  }

  delete(key: Key): void {
    this.recent.delete(key);
    this.older.delete(key);
  }
}
