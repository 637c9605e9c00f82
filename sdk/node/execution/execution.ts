import { Block } from '@ethereumjs/block';
import type { TypedTransaction } from '@ethereumjs/tx';
import { type RunTxOpts, type RunTxResult, type VM, runTx } from '@ethereumjs/vm';
import type { Hex } from '../bytes';
import { JournaledState } from '../state/journaled-state';
import type { StateChanges } from '../state/types';
import { type Host, type Watchdog, createMachine } from './evm';

export interface ExecutionOptions {
  watchdog?: Watchdog;
  rootOf?: (changes: StateChanges) => Hex;
}

type RunOptions = Pick<RunTxOpts, 'skipNonce' | 'skipBlockGasLimitValidation' | 'reportAccessList'>;

/** A block of parts that are decoded already. The library's factories would decode them again, all under one fork. */
export function blockOf(...parts: ConstructorParameters<typeof Block>): Block {
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  return new Block(...parts);
}

/** Transactions run in the setting of one block. Producing, importing, calling and tracing all go through here. */
export class Execution {
  readonly state: JournaledState;
  private machine: Promise<VM> | undefined;

  constructor(
    readonly block: Block,
    private readonly host: Host,
    private readonly options: ExecutionOptions = {},
  ) {
    this.state = new JournaledState(host.state, options.rootOf);
  }

  get vm(): Promise<VM> {
    return (this.machine ??= createMachine(this.block.common, this.state, this.host, this.options.watchdog));
  }

  /** If this throws, the state is as it was, and the next transaction can run. */
  async run(tx: TypedTransaction, options?: RunOptions): Promise<RunTxResult> {
    const rollBack = this.state.savepoint();
    try {
      return await runTx(await this.vm, { tx, block: this.block, skipHardForkValidation: true, ...options });
    } catch (error) {
      // A throw from inside a call leaves checkpoints open, both in the state and in the EVM.
      rollBack();
      this.machine = undefined;
      throw error;
    }
  }
}
