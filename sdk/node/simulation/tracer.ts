import type { EVMInterface } from '@ethereumjs/evm';
import type { TypedTransaction } from '@ethereumjs/tx';
import type { RunTxResult } from '@ethereumjs/vm';
import { limitExceeded } from '../errors';
import type { TraceSettings } from './job';

export type EvmEvents = NonNullable<EVMInterface['events']>;

/** Starts listening to the EVM, and returns the function that turns what it heard into JSON text. */
export type Tracer = (
  events: EvmEvents,
  settings: TraceSettings,
) => (tx: TypedTransaction, result: RunTxResult) => string;

/** Returns a function that counts a trace's bytes, and ends the run once there are too many. */
export function traceBudget(maxBytes: number): (bytes: number) => void {
  let total = 0;
  return (bytes) => {
    total += bytes;
    if (total <= maxBytes) return;
    throw limitExceeded(`trace exceeds ${maxBytes} bytes: use callTracer, onlyTopCall, disableStack or limit`);
  };
}
