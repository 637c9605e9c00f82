import { getAddress } from 'ethers';
import { AntennaError } from '../core/errors';
import type { Binary } from './binary';
import type { Event } from './event';
import type { EventChain } from './event-chain';
import { type Claim, holds, type VerifyFn } from './signatures';

/** Something that the format lets through, and that a careful reader wants to know. */
export interface Warning {
  /** Counted from 1. */
  event: number;
  code: 'UNSIGNED_ATTACHMENTS' | 'SIGNER_NOT_CHECKSUMMED' | 'TIME_RUNS_BACKWARDS' | 'TIME_IN_FUTURE';
  message: string;
}

/** A signature that is yet to be checked, and the error for when it fails. */
export interface PendingCheck {
  claim: Claim;
  failure(cause?: unknown): AntennaError;
}

const DAY_MS = 86_400_000;

export function invalidChain(
  position: number,
  cause: string,
  hint = 'Do not rely on this copy of the chain.',
): AntennaError {
  return new AntennaError('INVALID_CHAIN', `Event ${position} ${cause}.`, { hint });
}

/**
 * Checks that an event is whole and follows `previous`. Its signatures are handed back, since a callback may take time.
 * @param position Counted from 1.
 */
export function checkEvent(chain: EventChain, event: Event, previous: Binary, position: number): PendingCheck[] {
  if (!event.isSigned()) throw invalidChain(position, 'is not signed', 'Sign it, or leave it out.');
  if (event.networkId !== chain.networkId) throw invalidChain(position, `is not for network ${chain.networkId}`);
  if (!event.verifyHash()) throw invalidChain(position, 'does not match its hash');
  if (!previous.equals(event.previous)) throw invalidChain(position, 'does not follow what comes before it');
  if (previous.equals(chain.initialHash()) && !chain.isCreatedBy(event.signerAddress ?? '')) {
    throw invalidChain(position, "is the first, and its signer is not the chain's creator");
  }
  return event.claims().map((claim, index) => ({
    claim,
    failure(cause) {
      const what =
        index === 0 ? `a signature that is not ${claim.address}'s` : 'attachments that its signer did not sign';
      const unchecked = cause instanceof AntennaError ? ` ${cause.reason}` : '';
      return new AntennaError('INVALID_CHAIN', `Event ${position} has ${what}.${unchecked}`, {
        hint: 'Do not rely on this copy, unless the signer is a contract wallet whose chain was not asked.',
        cause,
      });
    },
  }));
}

export async function settle(checks: PendingCheck[], verify: VerifyFn | undefined): Promise<void> {
  for (const check of checks) {
    // ethers and viem throw on a signature that is malformed.
    const verdict = await (async () => holds(check.claim, verify))().catch((error: unknown) => {
      throw check.failure(error);
    });
    if (!verdict) throw check.failure();
  }
}

/** `settle` for the methods that return at once. */
export function settleNow(checks: PendingCheck[], verify: VerifyFn | undefined): void {
  for (const check of checks) {
    const verdict = holds(check.claim, verify);
    if (verdict === true) continue;
    if (verdict === false) throw check.failure();
    verdict.catch(() => undefined);
    throw new AntennaError('INVALID_INPUT', "The chain's signature check is asynchronous, and this method is not.", {
      hint: 'Use `await chain.merge(...)`.',
    });
  }
}

/** The hash covers an address's spelling and only the low 32 bits of the time, where the signature does the opposite. */
export function warningsAbout(events: readonly Event[]): Warning[] {
  const spellings = new Set(events.map(({ signerAddress = '' }) => signerAddress));
  const odd = new Set([...spellings].filter((address) => getAddress(address.toLowerCase()) !== address));
  const tomorrow = Date.now() + DAY_MS;

  const warnings: Warning[] = [];
  events.forEach(({ attachments, attachmentsSignature, signerAddress = '', timestamp = 0 }, index) => {
    const warn = (code: Warning['code'], cause: string): number =>
      warnings.push({ event: index + 1, code, message: `Event ${index + 1} ${cause}.` });
    if (attachments.length > 0 && !attachmentsSignature) {
      warn('UNSIGNED_ATTACHMENTS', 'has unsigned attachments, which anyone may have changed');
    }
    if (odd.has(signerAddress)) {
      warn(
        'SIGNER_NOT_CHECKSUMMED',
        'spells its signer with no checksum, so it may be a fork that took no key to make',
      );
    }
    if (timestamp < (events[index - 1]?.timestamp ?? 0)) warn('TIME_RUNS_BACKWARDS', 'is older than the one before it');
    if (timestamp > tomorrow) warn('TIME_IN_FUTURE', 'is dated more than a day ahead');
  });
  return warnings;
}
