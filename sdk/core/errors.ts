/** What went wrong, in a form that programs can branch on. Codes never change meaning. */
export type ErrorCode = Uppercase<string>;

export interface AntennaErrorOptions {
  /** What the user can do next. */
  hint: string;
  /** True if the same call may succeed later with nothing changed. */
  retryable?: boolean;
  /** Leave it out when it may hold a secret: ethers' errors repeat arguments and URLs. */
  cause?: unknown;
}

// The package is built as both CommonJS and ES modules, so a program may hold two copies of the class.
const BRAND = Symbol.for('antenna-kit.error');

/** Every error that Antenna throws. `message` is the cause followed by the next step. */
export class AntennaError extends Error {
  override readonly name: string = 'AntennaError';
  readonly code: ErrorCode;
  /** The cause alone. */
  readonly reason: string;
  readonly hint: string;
  readonly retryable: boolean;

  constructor(code: ErrorCode, reason: string, { hint, retryable = false, cause }: AntennaErrorOptions) {
    super(`${reason} ${hint}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    this.hint = hint;
    this.retryable = retryable;
    Object.defineProperty(this, BRAND, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== AntennaError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && BRAND in value;
  }
}

/** The error for an argument that cannot be right, whatever the chain says. */
export function invalidInput(reason: string, hint: string): AntennaError {
  return new AntennaError('INVALID_INPUT', reason, { hint });
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is AntennaError {
  return error instanceof AntennaError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
