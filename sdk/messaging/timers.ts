import { ESCROW_MAX_TIMEOUT, ESCROW_MIN_TIMEOUT } from './constants';

type Seconds = number | bigint;

/** The first second at which a deposit can be refunded, and can no longer be answered. */
export function getDepositDeadline(depositedAt: Seconds, timeout: Seconds): number {
  return Number(depositedAt) + Number(timeout);
}

/** @param nowSeconds This machine's clock unless given. The contract goes by the chain's: see `getDepositTimer`. */
export function timeUntilRefund(
  depositedAt: Seconds,
  timeout: Seconds,
  nowSeconds: Seconds = Date.now() / 1000,
): number {
  return Math.max(0, getDepositDeadline(depositedAt, timeout) - Math.floor(Number(nowSeconds)));
}

export function isDepositExpired(depositedAt: Seconds, timeout: Seconds, nowSeconds?: Seconds): boolean {
  return timeUntilRefund(depositedAt, timeout, nowSeconds) === 0;
}

export function isValidTimeout(seconds: Seconds): boolean {
  return Number.isInteger(Number(seconds)) && seconds >= ESCROW_MIN_TIMEOUT && seconds <= ESCROW_MAX_TIMEOUT;
}
