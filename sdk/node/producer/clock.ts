import type { BlockHeader } from '@ethereumjs/block';
import type { Hex } from '../bytes';
import type { Chain } from '../chain/chain';
import { StoredValue } from '../storage/stored-value';
import { Table } from '../storage/tables';

/** The chain's time, and with it the block that would be sealed now. */
export class Clock {
  private readonly stored: StoredValue<number>;
  private offset: number;
  private draft: { time: number; header: BlockHeader } | undefined;

  constructor(
    private readonly chain: Chain,
    private readonly feeRecipient: Hex | undefined,
  ) {
    this.stored = new StoredValue(chain.storage, 'clock-offset', Table.Meta);
    this.offset = this.stored.get() ?? 0;
    chain.onBlock(() => (this.draft = undefined));
  }

  /** In seconds. */
  now(): number {
    return Math.floor(Date.now() / 1000) + this.offset;
  }

  /** Moves the time forward, across restarts too, and returns how far ahead it now is. */
  async advance(seconds: number): Promise<number> {
    this.offset += seconds;
    await this.stored.set(this.offset);
    return this.offset;
  }

  readonly nextHeader = (): BlockHeader => {
    const time = this.now();
    if (this.draft?.time !== time)
      this.draft = { time, header: this.chain.draftHeader(BigInt(time), this.feeRecipient) };
    return this.draft.header;
  };
}
