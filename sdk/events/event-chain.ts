import { AntennaError, invalidInput } from '../core/errors';
import { toAddress, toInteger } from '../core/inputs';
import { isRecord } from '../core/text';
import { Binary } from './binary';
import { buildId, comesFrom, IdKind, networkOf, type Nonce, parseId, toChainId } from './chain-id';
import { Event, EVENT_LAYOUT, type IEventJSON } from './event';
import { Fields, isAddressText, toHash } from './fields';
import { type MergePlan, planMerge } from './merge';
import { type Kind, pack, unpack } from './packing';
import type { VerifyFn } from './signatures';
import { type Point, samePoint, Trail } from './trail';
import { checkEvent, invalidChain, settle, settleNow, type Warning, warningsAbout } from './validation';

export const MAX_EVENTS = 1_000_000;
const BASE = 8453;
const KIND: Kind = {
  letter: 'C',
  label: 'The event chain',
  layout: { id: 'hex', events: [{ ...EVENT_LAYOUT, state: 'hex' }] },
};

export interface IEventChainJSON {
  id: string;
  /** A partial chain starts with a header: the hash of the last event that it leaves out, and the state after that. */
  events: (IEventJSON | { hash: string; state: string })[];
}

export interface AnchorEntry {
  /** The state before the event. Two forks from one place share it. */
  key: Binary;
  /** The event's hash. */
  value: Binary;
  signer: string;
}

export interface ValidateOptions {
  verify?: VerifyFn | undefined;
  /** For a partial chain: a copy that you have validated, and that reaches its header. */
  known?: EventChain | undefined;
  /** For a partial chain: an `AnchorClient`, whose anchors must lead from the id to the header. */
  anchors?: { vouchesFor(chain: EventChain): Promise<boolean> } | undefined;
  /** Makes every warning an error. */
  strict?: boolean | undefined;
}

/** A signed history, in which each event names the hash of the one before. */
export class EventChain {
  readonly id: string;
  /** The EVM chain that its events are signed for. */
  readonly networkId: number;
  readonly #idBytes: Binary;
  readonly #genesis: Point;
  readonly #events: Event[] = [];
  #trail: Trail;
  #verify: VerifyFn | undefined;
  /** The chain that a partial one was cut from in this process. */
  #source: EventChain | undefined;

  constructor(id: string) {
    this.#idBytes = toChainId(id);
    this.id = this.#idBytes.hex;
    this.networkId = networkOf(this.#idBytes);
    this.#genesis = { hash: this.#idBytes.hash(), state: this.#idBytes.slice().reverse().hash() };
    this.#trail = new Trail(this.#genesis, this.#events);
  }

  /** @param nonce The same one gives the same id. The default is a random one. */
  static create(address: string, networkId: number | bigint = BASE, nonce?: Nonce): EventChain {
    return new EventChain(buildId(IdKind.Chain, networkId, Binary.fromHex(toAddress(address)), nonce));
  }

  /** Reads a chain, and checks only its form: call `validate` before relying on it. */
  static from(json: IEventChainJSON): EventChain {
    const fields = new Fields(json, 'The event chain');
    const chain = new EventChain(fields.text('id', 200));
    const entries = fields.list('events', MAX_EVENTS + 1);
    const isPartial = isRecord(entries[0]) && 'state' in entries[0];
    if (isPartial) {
      const header = new Fields(entries[0], "The partial chain's header");
      chain.#startAt({ hash: header.hash('hash'), state: header.hash('state') });
    }
    entries.slice(isPartial ? 1 : 0).forEach((entry, index) => {
      const event = Event.from(entry as IEventJSON, undefined, `Event ${index + 1}`);
      chain.#events.push(Object.assign(event, { networkId: chain.networkId }));
    });
    return chain;
  }

  static fromBinary(bytes: Uint8Array): EventChain {
    return EventChain.from(unpack(bytes, KIND) as IEventChainJSON);
  }

  get events(): readonly Event[] {
    return this.#events;
  }

  /** Sets the signature check that `validate`, `add` and `merge` use. */
  withVerification(verify: VerifyFn): this {
    this.#verify = verify;
    return this;
  }

  /** An id for something that belongs to this chain. */
  createDerivedId(nonce?: Nonce): string {
    return buildId(IdKind.Derived, this.networkId, this.#idBytes, nonce);
  }

  isDerivedId(id: string): boolean {
    const bytes = parseId(id, IdKind.Derived);
    return bytes !== undefined && networkOf(bytes) === this.networkId && comesFrom(bytes, this.#idBytes);
  }

  isCreatedBy(address: string, networkId: number | bigint = this.networkId): boolean {
    return (
      Number(networkId) === this.networkId &&
      isAddressText(address) &&
      comesFrom(this.#idBytes, Binary.fromHex(address))
    );
  }

  add(eventOrChain: Event | EventChain): this {
    return 'events' in eventOrChain ? this.addChain(eventOrChain) : this.addEvent(eventOrChain);
  }

  /** Appends a draft, which must be signed before anything follows it, or a signed event, which is checked. */
  addEvent(event: Event): this {
    const [previous, position] = [this.latestHash(), this.#events.length + 1];
    if (position > MAX_EVENTS)
      throw invalidInput(`A chain has at most ${MAX_EVENTS} events.`, 'Go on with a partial one.');
    if (event.previous && !previous.equals(event.previous)) {
      throw invalidChain(position, "does not follow the chain's latest event", 'Make a new event on top of that.');
    }
    event.previous = previous;
    event.networkId ??= this.networkId;
    if (event.isSigned()) settleNow(checkEvent(this, event, previous, position), this.#verify);
    this.#events.push(event);
    return this;
  }

  /**
   * Takes what another copy has and this one lacks, all or nothing, and checks its signatures.
   * @throws `MergeConflict` if the copies have different events in one place.
   */
  addChain(other: EventChain): this {
    const plan = planMerge(this, other);
    settleNow(plan.checks, this.#verify);
    return this.#apply(plan, other);
  }

  /** `addChain`, for a signature check that is asynchronous. */
  async merge(other: EventChain, verify = this.#verify): Promise<this> {
    const [plan, trail, { length }] = [planMerge(this, other), this.#trail, this.#events];
    await settle(plan.checks, verify);
    return trail === this.#trail && length === this.#events.length
      ? this.#apply(plan, other)
      : this.merge(other, verify);
  }

  has(eventOrHash: Event | Uint8Array | string): boolean {
    if (eventOrHash instanceof Event && !eventOrHash.isSigned()) return this.latestEvent() === eventOrHash;
    return Boolean(this.lengthUpTo(hashOf(eventOrHash)));
  }

  /** How many events lead up to this hash: 0 for the one that the chain starts from, undefined for an unknown one. */
  lengthUpTo(hash: Binary): number | undefined {
    return this.#trail.lengthUpTo(hash);
  }

  /** The last hash, and the state, after this many of its events. */
  pointAt(length: number): Point {
    const { hash, state } = this.#trail.at(toInteger(length, 'number of events', 0, this.#events.length));
    return { hash: hash.slice(), state: state.slice() };
  }

  /** What the whole chain's first event follows. */
  initialHash(): Binary {
    return this.#genesis.hash.slice();
  }

  /** The whole chain's state before its first event. */
  initialState(): Binary {
    return this.#genesis.state.slice();
  }

  latestEvent(): Event | undefined {
    return this.#events.at(-1);
  }

  latestHash(): Binary {
    return this.pointAt(this.#events.length).hash;
  }

  /** One hash that stands for the whole history. */
  state(): Binary {
    return this.stateAt(this.#events.length);
  }

  stateAt(length: number): Binary {
    return this.pointAt(length).state;
  }

  isSigned(): boolean {
    return this.#events.every((event) => event.isSigned());
  }

  isPartial(): boolean {
    return !samePoint(this.#trail.start, this.#genesis);
  }

  /** The chain from this event on. */
  startingWith(eventOrHash: Event | Uint8Array | string): EventChain {
    return this.#without(this.#positionOf(eventOrHash, 1) - 1);
  }

  /** The chain after this event: what someone who has it still needs. */
  startingAfter(eventOrHash: Event | Uint8Array | string): EventChain {
    return this.#without(this.#positionOf(eventOrHash, 0));
  }

  /**
   * Checks every hash, link and signature, and that the creator signed first. Anyone may sign a later event.
   * @throws `INVALID_CHAIN`, naming the event; `UNTRUSTED_HEADER` for a partial chain that nothing vouches for.
   */
  async validate(verifyOrOptions: VerifyFn | ValidateOptions = {}): Promise<{ warnings: Warning[] }> {
    const options = typeof verifyOrOptions === 'function' ? { verify: verifyOrOptions } : verifyOrOptions;
    const { verify = this.#verify, strict } = options;
    if (this.#events.length === 0 && !this.isPartial()) {
      throw new AntennaError('INVALID_CHAIN', 'The chain has no events.', { hint: 'Its creator adds the first.' });
    }
    this.#trail.forget();
    for (const [index, event] of this.#events.entries()) {
      await settle(checkEvent(this, event, this.#trail.at(index).hash, index + 1), verify);
    }
    if (this.isPartial()) await this.#checkHeader({ ...options, verify });

    const warnings = warningsAbout(this.#events);
    if (!strict || !warnings[0]) return { warnings };
    throw new AntennaError('INVALID_CHAIN', warnings[0].message, { hint: 'Only a strict check refuses that.' });
  }

  /** What `AnchorClient.anchor` takes: one entry for each event. */
  anchorMap(): AnchorEntry[] {
    return this.#events.map(({ signerAddress: signer = '' }, index) => ({
      key: this.stateAt(index),
      value: this.pointAt(index + 1).hash,
      signer,
    }));
  }

  toJSON(): IEventChainJSON {
    const { hash, state } = this.#trail.start;
    const header = this.isPartial() ? [{ hash: hash.hex, state: state.hex }] : [];
    return { id: this.id, events: [...header, ...this.#events.map((event) => event.toJSON())] };
  }

  toBinary(): Binary {
    return pack(this.toJSON(), KIND);
  }

  #startAt(start: Point, source?: EventChain): void {
    this.#trail = new Trail(start, this.#events);
    this.#source = source;
  }

  #apply({ earlier, later, upgrades }: MergePlan, other: EventChain): this {
    for (const [index, event] of upgrades) this.#events[index] = event;
    for (const event of later) this.#events.push(event);
    if (earlier.length === 0) return this;

    for (const event of [...earlier, ...this.#events.splice(0)]) this.#events.push(event);
    this.#startAt(other.pointAt(0), other.#source ?? this.#source);
    return this;
  }

  #positionOf(eventOrHash: Event | Uint8Array | string, lowest: number): number {
    const length = this.lengthUpTo(hashOf(eventOrHash));
    if (length !== undefined && length >= lowest) return length;
    throw invalidInput('That event is not in this chain.', 'Give one of its events, or the hash of one.');
  }

  #without(count: number): EventChain {
    if (count === 0) return this;
    const partial = new EventChain(this.id);
    partial.#verify = this.#verify;
    partial.#startAt(this.pointAt(count), this);
    for (const event of this.#events.slice(count)) partial.#events.push(event);
    return partial;
  }

  /** Anyone can invent a header, and sign events on top of it under somebody else's id. */
  async #checkHeader({ verify, known, anchors }: ValidateOptions): Promise<void> {
    const { start } = this.#trail;
    if (!known && !anchors && this.#source) {
      await this.#source.validate({ verify });
      return;
    }
    const length = known?.id === this.id ? known.lengthUpTo(start.hash) : undefined;
    if (known && length !== undefined && samePoint(known.pointAt(length), start)) return;
    if (await anchors?.vouchesFor(this)) return;
    throw new AntennaError('UNTRUSTED_HEADER', 'Nothing shows that this partial chain goes on from the real one.', {
      hint: 'Check it against a copy that reaches its start (`known`, or --known), or have the earlier events anchored.',
    });
  }
}

function hashOf(eventOrHash: Event | Uint8Array | string): Binary {
  return toHash(typeof eventOrHash === 'object' && 'signature' in eventOrHash ? eventOrHash.hash : eventOrHash, 'hash');
}
