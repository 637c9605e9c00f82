import { AntennaError } from '../core/errors';

export const RpcCode = {
  Reverted: 3,
  Refused: -32000,
  Timeout: -32002,
  ResponseTooLarge: -32003,
  LimitExceeded: -32005,
  InvalidRequest: -32600,
  MethodNotFound: -32601,
  InvalidParams: -32602,
  Internal: -32603,
  Parse: -32700,
} as const;

/** A JSON-RPC error. Its message goes to the client word for word, because clients match on geth's wording. */
export class RpcError extends AntennaError {
  constructor(
    readonly rpcCode: number,
    message: string,
    readonly data?: unknown,
  ) {
    super('RPC_REFUSED', message, { hint: '' });
    this.message = message;
  }
}

/** A well-formed request that the chain turns down. */
export function refused(message: string): RpcError {
  return new RpcError(RpcCode.Refused, message);
}

export function methodNotFound(method: string): RpcError {
  return new RpcError(RpcCode.MethodNotFound, `the method ${method.slice(0, 100)} does not exist/is not available`);
}

export function invalidParams(message: string): RpcError {
  return new RpcError(RpcCode.InvalidParams, message);
}

export function limitExceeded(message: string): RpcError {
  return new RpcError(RpcCode.LimitExceeded, message);
}
