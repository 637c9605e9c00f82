import type { EVM } from '@ethereumjs/evm';
import { Cache } from '../cache';

export type OpcodeMap = EVM['_opcodeMap'];
type Handler = OpcodeMap[number]['opHandler'];
type RunState = Parameters<Handler>[0];

const JUMPDEST = 0x5b;
const PUSH1 = 0x60;

function withPrelude(
  opcodes: OpcodeMap,
  applies: (opcode: number) => boolean,
  prelude: (runState: RunState) => void,
): OpcodeMap {
  return opcodes.map((entry, opcode) => {
    if (!applies(opcode)) return entry;
    const opHandler: Handler = (runState, common) => {
      prelude(runState);
      return entry.opHandler(runState, common);
    };
    return { ...entry, opHandler };
  });
}

/** Calls `check` wherever a run can spend long: at each jump target, and before each opcode whose cost varies. */
export function withChecks(opcodes: OpcodeMap, check: (evm: EVM) => void): OpcodeMap {
  const canBeSlow = (opcode: number): boolean => opcode === JUMPDEST || opcodes[opcode]?.opcodeInfo.dynamicGas === true;
  return withPrelude(opcodes, canBeSlow, ({ interpreter }) => check(interpreter._evm));
}

/**
 * The library scans a contract's whole code for jump targets on every call, which for a large contract takes longer
 * than the call. It has no hook to keep the result, so one goes in at the PUSH1 that compiled code begins with.
 */
export function withJumpCache(opcodes: OpcodeMap): OpcodeMap {
  const scans = new Cache<Uint8Array, ReturnType<RunState['interpreter']['_getValidJumpDestinations']>>(64);
  return withPrelude(
    opcodes,
    (opcode) => opcode === PUSH1,
    ({ interpreter, programCounter }) => {
      if (programCounter !== 1) return;
      const scan = interpreter._getValidJumpDestinations.bind(interpreter);
      interpreter._getValidJumpDestinations = (code) => scans.get(code) ?? scans.set(code, scan(code));
    },
  );
}
