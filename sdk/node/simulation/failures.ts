import { EVMError } from '@ethereumjs/evm';
import { type Hex, asBuffer, fromHex, toNumber } from '../bytes';
import { RpcCode, RpcError, refused } from '../errors';

export const REVERTED = 'execution reverted';

const { errorMessages: evm } = EVMError;
const GETH_WORDING: Record<string, string | undefined> = {
  [evm.REVERT]: REVERTED,
  [evm.CODESTORE_OUT_OF_GAS]: 'contract creation code storage out of gas',
  [evm.CODESIZE_EXCEEDS_MAXIMUM]: 'max code size exceeded',
  [evm.INITCODE_SIZE_VIOLATION]: 'max initcode size exceeded',
  [evm.STATIC_STATE_CHANGE]: 'write protection',
  [evm.CREATE_COLLISION]: 'contract address collision',
  [evm.INSUFFICIENT_BALANCE]: 'insufficient balance for transfer',
  [evm.INVALID_BYTECODE_RESULT]: 'invalid code: must not begin with 0xef',
  [evm.STACK_OVERFLOW]: 'stack limit reached',
};

export function describeFailure(failure: EVMError | undefined): string | undefined {
  if (!failure) return undefined;
  if (failure.error.startsWith(evm.INVALID_JUMP)) return 'invalid jump destination';
  return GETH_WORDING[failure.error] ?? failure.error;
}

const ERROR_SELECTOR = '0x08c379a0';
const PANIC_SELECTOR = '0x4e487b71';
const PANICS: Record<number, string | undefined> = {
  0x00: 'generic panic',
  0x01: 'assert(false)',
  0x11: 'arithmetic underflow or overflow',
  0x12: 'division or modulo by zero',
  0x21: 'enum overflow',
  0x22: 'invalid encoded storage byte array accessed',
  0x31: 'out-of-bounds array access; popping on an empty array',
  0x32: 'out-of-bounds access of an array or bytesN',
  0x41: 'out of memory',
  0x51: 'uninitialized function',
};

/** The text of Solidity's `Error(string)` or `Panic(uint256)`. */
export function revertReason(output: Hex): string | undefined {
  const body = asBuffer(fromHex(output)).subarray(4);
  const word = (at: number): number => (at + 32 <= body.length ? toNumber(body.subarray(at, at + 32)) : Infinity);
  if (output.startsWith(PANIC_SELECTOR) && body.length === 32) {
    return PANICS[word(0)] ?? `unknown panic code: 0x${word(0).toString(16)}`;
  }
  if (!output.startsWith(ERROR_SELECTOR)) return undefined;
  const start = word(0) + 32;
  const end = start + word(word(0));
  return end <= body.length ? body.toString('utf8', start, end) : undefined;
}

/** How a failed call is reported: a revert has code 3 and its data. */
export function failureError(error: string, output: Hex): RpcError {
  if (error !== REVERTED) return refused(error);
  const reason = revertReason(output);
  return new RpcError(RpcCode.Reverted, reason ? `${REVERTED}: ${reason}` : REVERTED, output);
}
