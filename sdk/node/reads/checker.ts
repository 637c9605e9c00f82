import { refusedWith } from '../../chain/rpc-error';
import { AntennaError } from '../../core/errors';
import type { Chain } from '../chain/chain';
import { StoredValue } from '../storage/stored-value';
import { type ReadRecord, decodeRecord } from './record';
import type { ReadSource } from './source';

const BLOCKS_PER_STEP = 1000;
/** How endpoints that keep no archive say that a state is gone. */
const STATE_PRUNED = /missing trie node|pruned|historical state|state .*(is not|un) ?available|archive/i;

export interface CheckStatus {
  /** The last block whose reads have been looked at. */
  checkedUpTo: number;
  /** How many of those blocks read a state that the endpoint no longer has. */
  tooOld: number;
  /** The first block that records something which the settlement chain does not say. */
  badBlock: number | null;
}

/** Asks the settlement chain again for what imported blocks record. It trails the head, so that an outage stops no import. */
export class ReadChecker {
  private readonly progress: StoredValue<Omit<CheckStatus, 'badBlock'>>;
  readonly status: CheckStatus;

  constructor(
    private readonly chain: Chain,
    private readonly source: ReadSource,
  ) {
    this.progress = new StoredValue(chain.storage, 'reads/checked');
    this.status = { checkedUpTo: chain.blocks.firstHeight, tooOld: 0, ...this.progress.get(), badBlock: null };
  }

  /** Resolves to whether there is more to do at once. */
  async step(signal: AbortSignal): Promise<boolean> {
    const [{ status }, { blocks, head }] = [this, this.chain];
    const last = Math.min(head.number, status.checkedUpTo + BLOCKS_PER_STEP);
    if (last === status.checkedUpTo) return false;

    while (status.checkedUpTo < last && !signal.aborted) {
      const number = status.checkedUpTo + 1;
      const sidecar = blocks.sidecar(blocks.load(number));
      if (sidecar && !(await this.check(number, decodeRecord(sidecar)))) break;
      // An endpoint that was wrong may have been put right.
      Object.assign(status, { checkedUpTo: number, badBlock: null });
    }
    await this.progress.set({ checkedUpTo: status.checkedUpTo, tooOld: status.tooOld });
    return status.checkedUpTo === last && last < head.number;
  }

  /** False if it cannot be judged yet, because its settlement block is not confirmed here. */
  private async check(number: number, { pin, reads }: ReadRecord): Promise<boolean> {
    const { source } = this;
    if (pin.number > (await source.pin()).number) return false;
    const hash = await source.hashAt(pin.number);
    if (hash === undefined) return false;
    if (hash !== pin.hash) throw this.mismatch(number, `a block ${pin.number} that the settlement chain does not have`);

    try {
      for (const read of reads) {
        if (Buffer.compare(await source.read(pin, read), read.answer) === 0) continue;
        throw this.mismatch(number, `an answer that ${read.target} does not give`);
      }
    } catch (error) {
      if (!refusedWith((error as Error).cause, STATE_PRUNED)) throw error;
      this.status.tooOld++;
    }
    return true;
  }

  private mismatch(number: number, what: string): AntennaError {
    this.status.badBlock = number;
    return new AntennaError('READ_MISMATCH', `Block ${number} records ${what}.`, {
      hint: 'This node follows no further. Check its settlement endpoint against another, and then the sequencer.',
    });
  }
}
