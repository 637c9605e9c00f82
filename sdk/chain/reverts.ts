import { type ErrorDescription, Interface, type JsonFragment } from 'ethers';
import { AntennaError, type ErrorCode } from '../core/errors';
import { printable } from '../core/text';
import {
  Anchor__factory,
  AntennaRegistry__factory,
  AppChainAnchor__factory,
  Executor__factory,
  Gateway__factory,
  IdentityRegistry__factory,
  Mailbox__factory,
  ISettlementPort__factory,
  MessageEscrow__factory,
  SchemaRegistry__factory,
  TopicKeyManager__factory,
} from '../typechain';
import { FOREIGN_ERRORS, REVERT_MEANINGS } from './revert-meanings';
import { refusedWith, RpcError } from './rpc-error';

/** A contract's refusal. Its code is the Solidity error's name in capitals: `NotAuthorized` is `NOT_AUTHORIZED`. */
export class RevertError extends AntennaError {}

let errorTypes: Interface | undefined;

/** Every error that one of our contracts declares, and those of other people's contracts that we know. */
export function knownErrors(): Interface {
  const abis: (readonly JsonFragment[])[] = [
    AntennaRegistry__factory.abi,
    TopicKeyManager__factory.abi,
    SchemaRegistry__factory.abi,
    MessageEscrow__factory.abi,
    IdentityRegistry__factory.abi,
    Anchor__factory.abi,
    ISettlementPort__factory.abi,
    AppChainAnchor__factory.abi,
    Gateway__factory.abi,
    Mailbox__factory.abi,
    Executor__factory.abi,
  ];
  return (errorTypes ??= new Interface([...abis.flat().filter(({ type }) => type === 'error'), ...FOREIGN_ERRORS]));
}

function parse(data: string): ErrorDescription | null {
  try {
    return knownErrors().parseError(data);
  } catch {
    return null;
  }
}

function codeOf(errorName: string): ErrorCode {
  return errorName.replace(/([a-z\d])([A-Z])/g, '$1_$2').toUpperCase() as ErrorCode;
}

export function decodeRevert(data: string): RevertError {
  const error = parse(data);
  const args = error?.args.map((arg) => printable(String(arg).slice(0, 200))) ?? [];
  const meaning = error && REVERT_MEANINGS[error.name];
  if (error && meaning) {
    const [reason, hint] = meaning.map((text) => text.replace(/\{(\d)\}/g, (_, at: string) => args[Number(at)] ?? '?'));
    return new RevertError(codeOf(error.name), reason ?? '', { hint: hint ?? '' });
  }
  const said = error ? `${error.name}(${args.join(', ')})` : data === '0x' ? 'no reason given' : data.slice(0, 10);
  return new RevertError('REVERTED', `The contract refused the call: ${said}.`, {
    hint: 'Check the arguments, and that the address is the contract you mean.',
  });
}

const NO_FUNDS = /insufficient (funds|balance for)|enough funds|OutOfFunds|gas required exceeds allowance:? \(?0\b/i;

/** Turns an endpoint's refusal of a call into what it means for the caller. Other errors pass through. */
export function explainFailure(error: unknown, from: string | undefined): unknown {
  if (error instanceof RpcError && error.revertData !== undefined) return decodeRevert(error.revertData);
  if (!refusedWith(error, NO_FUNDS)) return error;
  return new AntennaError('INSUFFICIENT_FUNDS', `The wallet ${from ?? ''} cannot pay for this transaction.`, {
    hint: "Send it some of the chain's native coin, and try again.",
  });
}
