import type { Hex } from '../bytes';
import type { Port, PortCall, PortPurpose, PortSession } from '../execution/port';
import { type Answered, decodeRecord, encodeRecord } from './record';
import { type Answer, type Read, keyOf, serve } from './rules';
import { type ReadSource, unavailable, within } from './source';
import { View } from './view';

const CALL_WAIT_MS = 5000;
/** The longest that one block waits for the settlement chain, and so holds up other transactions. */
const BLOCK_WAIT_MS = 500;
/** Past this, a block takes no further transaction that reads. */
const BLOCK_RECORD_BYTES = 1024 * 1024;
const MAX_IN_FLIGHT = 16;
/** Bounds on a view that postponed transactions keep in use. Endpoints forget old states. */
const MAX_VIEW_MS = 120_000;
const MAX_VIEW_READS = 4096;

/** A view, and the reads in it that postponed transactions are waiting for. */
interface Held {
  view: View;
  awaited: Set<string>;
}

function callSession(source: ReadSource): PortSession {
  let view: View | undefined;
  let waitLeftMs = CALL_WAIT_MS;
  const ask = async (read: Read): Promise<Answer> => {
    const start = Date.now();
    const answer = await within(waitLeftMs, (view ??= new View(source)).fetch(read).answer);
    waitLeftMs -= Date.now() - start;
    if (answer) return answer;
    throw unavailable(`this call's reads took more than ${CALL_WAIT_MS / 1000} s`);
  };
  return { call: (call) => serve(call, ask) };
}

function replaySession(sidecar: Uint8Array | undefined): PortSession {
  const answers = new Map((sidecar ? decodeRecord(sidecar).reads : []).map((read) => [keyOf(read), read.answer]));
  const ask = (read: Read): Answer => {
    const answer = answers.get(keyOf(read));
    if (answer) return answer;
    throw new RangeError(`it records no answer to a read of ${read.target}`);
  };
  return { call: (call) => serve(call, ask) };
}

/** Fetches and records one new block's reads. */
class BlockSession implements PortSession {
  private held: Held | undefined;
  private waitLeftMs = BLOCK_WAIT_MS;
  private readonly recorded = new Map<string, Answered>();
  /** What the transaction in hand has added. */
  private added: string[] = [];

  constructor(private readonly hold: () => Held) {}

  async call(call: PortCall): ReturnType<PortSession['call']> {
    if (call.ordinal === 0) this.added = [];
    try {
      if (call.ordinal === 0 && this.recordedBytes() > BLOCK_RECORD_BYTES) throw unavailable('this block has no room');
      return await serve(call, (read) => this.ask(read));
    } catch (error) {
      // The transaction is left out, and so are its reads.
      for (const key of this.added) this.recorded.delete(key);
      throw error;
    }
  }

  sidecar(): Uint8Array | undefined {
    const pin = this.held?.view.pin;
    return pin && this.recorded.size > 0 ? encodeRecord({ pin, reads: [...this.recorded.values()] }) : undefined;
  }

  private recordedBytes(): number {
    return [...this.recorded.values()].reduce((sum, { data, answer }) => sum + data.length / 2 + answer.length, 0);
  }

  private async ask(read: Read): Promise<Answer> {
    const [{ view, awaited }, key] = [(this.held ??= this.hold()), keyOf(read)];
    if (!view.has(read) && view.inFlight >= MAX_IN_FLIGHT) throw unavailable('too many reads are waiting for it');

    // A fetch that has outlasted one block's patience gets no more of it.
    const [{ answer: fetching, startedAt }, now] = [view.fetch(read), Date.now()];
    const answer = await within(Math.min(this.waitLeftMs, startedAt + BLOCK_WAIT_MS - now), fetching);
    this.waitLeftMs -= Date.now() - now;
    if (!answer) {
      awaited.add(key);
      throw unavailable('its answer has not come yet');
    }

    awaited.delete(key);
    if (!this.recorded.has(key)) this.added.push(key);
    this.recorded.set(key, { ...read, answer });
    return answer;
  }
}

/** The precompile that reads the settlement chain. */
export class SettlementPort implements Port {
  readonly addresses: readonly Hex[];
  private held: Held | undefined;

  constructor(
    address: Hex,
    readonly source: ReadSource,
  ) {
    this.addresses = [address];
  }

  open(purpose: PortPurpose): PortSession {
    if (purpose.kind === 'replay') return replaySession(purpose.sidecar);
    return purpose.kind === 'call' ? callSession(this.source) : new BlockSession(() => this.hold());
  }

  /**
   * Each block takes a new view, unless a transaction is waiting for the last one. Otherwise, with an endpoint slower
   * than a block's patience, that transaction would start over for ever.
   */
  private hold(): Held {
    const { view, awaited } = this.held ?? {};
    const isInUse = view && awaited?.size && !view.hasFailed;
    if (this.held && isInUse && view.size < MAX_VIEW_READS && Date.now() < view.openedAt + MAX_VIEW_MS)
      return this.held;
    return (this.held = { view: new View(this.source), awaited: new Set() });
  }
}
