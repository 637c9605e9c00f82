import { RpcError, refused } from '../errors';
import { failureError } from './failures';
import type { Outcome } from './job';

const CALL_STIPEND = 2300n;
/** The search stops within 1.5% of the least that works, as geth's does. */
const TOLERANCE_PER_MILLE = 15n;

const isShortOfGas = (message: string): boolean => /out of gas|^intrinsic gas|floor data gas/.test(message);

/** Searches for a gas limit that `run` has been seen to succeed with. */
export async function searchGas(run: (gas: bigint) => Promise<Outcome>, allowance: bigint): Promise<bigint> {
  const attempt = (gas: bigint): Promise<Outcome | undefined> =>
    run(gas).catch((error: unknown) => {
      if (error instanceof RpcError && isShortOfGas(error.message)) return undefined;
      throw error;
    });

  const first = await attempt(allowance);
  if (!first || isShortOfGas(first.error ?? '')) throw refused(`gas required exceeds allowance (${allowance})`);
  if (first.error) throw failureError(first.error, first.output);

  // A contract that catches a failed inner call succeeds on less gas by doing less, and then it logs something else.
  const suffices = async (gas: bigint): Promise<boolean> => {
    const outcome = await attempt(gas);
    return outcome !== undefined && !outcome.error && outcome.logCount === first.logCount;
  };

  const peak = first.gasUsed + first.gasRefund;
  if (!first.executed && peak <= allowance && (await suffices(peak))) return peak;

  let [low, high] = [first.gasUsed - 1n, allowance];
  // Each call keeps back a 64th of the gas, so this first guess is usually enough.
  let guess = ((peak + CALL_STIPEND) * 64n) / 63n;
  while (high - low > 1n && ((high - low) * 1000n) / high >= TOLERANCE_PER_MILLE) {
    if (guess >= high) guess = (low + high) / 2n;
    if (await suffices(guess)) high = guess;
    else low = guess;
    const middle = (low + high) / 2n;
    guess = middle < low * 2n ? middle : low * 2n;
  }
  return high;
}
