import { type DeploymentResult, DeploymentResultType as Outcome } from '@nomicfoundation/ignition-core';
import { AntennaError, messageOf } from '../core/errors';
import { printable } from '../core/text';

type Failure = Exclude<DeploymentResult, { type: Outcome.SUCCESSFUL_DEPLOYMENT }>;

/** How nodes say that the sender cannot pay. */
const OUT_OF_FUNDS = /insufficient funds|enough funds|gas required exceeds allowance/i;

/** Explains a failure that Ignition returned. */
export function explainFailure(failure: Failure, journal: string | undefined): AntennaError {
  if (failure.type === Outcome.RECONCILIATION_ERROR) {
    return new AntennaError(
      'DEPLOYMENT_MISMATCH',
      `This chain has a deployment made with another account, other options or other contracts (${describe(failure)}).`,
      { hint: `Repeat it as it was, or move ${journal ?? 'its journal'} away to deploy afresh.` },
    );
  }
  return failed(describe(failure));
}

/** Explains an error that was thrown while `account` was deploying. */
export function explainError(error: unknown, account: string): AntennaError {
  if (error instanceof AntennaError) return error;
  if (!OUT_OF_FUNDS.test(messageOf(error))) return failed(messageOf(error));
  return new AntennaError('INSUFFICIENT_FUNDS', `${account} cannot pay for the deployment.`, {
    hint: 'Fund it and deploy again.',
  });
}

function describe(failure: Failure): string {
  const problems =
    failure.type === Outcome.EXECUTION_ERROR
      ? [
          ...failure.failed.map(({ futureId, error }) => `${futureId}: ${error}`),
          ...failure.held.map(({ futureId, reason }) => `${futureId}: ${reason}`),
          ...failure.timedOut.map(({ futureId }) => `${futureId}: not mined in time`),
        ]
      : Object.entries(failure.errors).map(([futureId, errors]) => `${futureId}: ${errors.join(', ')}`);
  return problems.join('; ');
}

function failed(detail: string): AntennaError {
  const line = printable(detail.replace(/\s+/g, ' ').replace(/\.? ?$/, ''));
  return new AntennaError('DEPLOYMENT_FAILED', `The deployment stopped: ${line}.`, {
    hint: 'Fix that and deploy again.',
  });
}
