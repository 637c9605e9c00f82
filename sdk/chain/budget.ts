import { type Amount, checkAmount } from '../core/amounts';
import { AntennaError, hasCode, invalidInput } from '../core/errors';
import { isRecord } from '../core/text';
import { describeAmount, NATIVE_TOKEN, type Payment, type TokenConnection, toToken, toUnits } from './tokens';

/** The most that one client pays in fees, in all, by token address or `native`. Other tokens get nothing. */
export type BudgetLimits = Record<string, Amount>;

export interface Budget {
  /** Runs `pay` if the payment fits what is left. One that may have gone out stays counted, also if it is refunded. */
  spend<Result>(chain: TokenConnection, payment: Payment, pay: () => Promise<Result>): Promise<Result>;
}

/** Checks the form of the limits at once. Their size is known only with each token's decimals. */
export function createBudget(given: BudgetLimits): Budget {
  if (!isRecord(given)) throw invalidInput('The budget is not an object.', "Give it as in { native: '0.1' }.");
  const limits = new Map(Object.entries(given).map(([token, amount]) => [toToken(token), amount]));
  for (const amount of limits.values()) checkAmount(amount);
  const spent = new Map<string, bigint>();
  const count = (token: string, amount: bigint): unknown => spent.set(token, (spent.get(token) ?? 0n) + amount);

  return {
    async spend(chain, { token, amount }, pay) {
      const limit = await toUnits(chain, token, limits.get(token) ?? 0n);
      // No await may come between this check and the count, or concurrent payments would all pass.
      const left = limit - (spent.get(token) ?? 0n);
      if (amount > left) throw await overBudget(chain, { token, amount }, limits.has(token) ? left : undefined);
      count(token, amount);
      try {
        return await pay();
      } catch (error) {
        if (!hasCode(error, 'BROADCAST_UNCERTAIN', 'RPC_UNREACHABLE', 'RPC_ERROR')) count(token, -amount);
        throw error;
      }
    },
  };
}

async function overBudget(chain: TokenConnection, { token, amount }: Payment, left?: bigint): Promise<AntennaError> {
  const why =
    left === undefined
      ? `there is no budget in ${token === NATIVE_TOKEN ? 'the native coin' : `the token ${token}`}`
      : `${await describeAmount(chain, token, left)} of the budget is left`;
  return new AntennaError('OVER_BUDGET', `This costs ${await describeAmount(chain, token, amount)}, and ${why}.`, {
    hint: "Nothing was paid. The wallet's owner can allow it with --budget (`budget` in the SDK).",
  });
}
