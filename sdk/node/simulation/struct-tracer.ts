import type { ExecResult, InterpreterStep } from '@ethereumjs/evm';
import { type Hex, toHex, toQuantity, toWord } from '../bytes';
import { REVERTED, describeFailure } from './failures';
import { type Tracer, traceBudget } from './tracer';

interface StructLog {
  pc: number;
  op: string;
  gas: number;
  gasCost: number;
  depth: number;
  error?: string;
  stack?: Hex[];
  returnData?: Hex;
  memory?: Hex[];
  storage?: Record<Hex, Hex>;
  refund?: number;
}

type Step = Pick<InterpreterStep, 'pc' | 'gasLeft' | 'gasRefund' | 'stack' | 'memory' | 'depth' | 'address'> & {
  opcode: Pick<InterpreterStep['opcode'], 'name' | 'fee' | 'dynamicFee'>;
};

const CALL_STIPEND = 2300;
/** STOP, RETURN and SELFDESTRUCT. */
const ENDINGS = [0x00, 0xf3, 0xff];

/** Running off the end of the code is a STOP, which geth shows and the library does not. */
function implicitStop(runState: NonNullable<ExecResult['runState']>): Step {
  const { programCounter: pc, gasLeft, gasRefund, stack, memory, memoryWordCount, env } = runState;
  const inUse = memory.read(0, Number(memoryWordCount) * 32);
  const opcode = { name: 'STOP', fee: 0 };
  return {
    pc,
    opcode,
    gasLeft,
    gasRefund,
    stack: stack.getStack(),
    memory: inUse,
    depth: env.depth,
    address: env.address,
  };
}

function words(memory: Uint8Array): Hex[] {
  return Array.from({ length: memory.length / 32 }, (_, index) => toHex(memory.subarray(index * 32, index * 32 + 32)));
}

/** geth's default trace: one entry for each opcode. */
export const structTracer: Tracer = (events, settings) => {
  const spend = traceBudget(settings.maxBytes);
  const entries: string[] = [];
  const storages = new Map<string, Record<Hex, Hex>>();
  /** The output of the last call that each open frame made. */
  const returned: Hex[] = [];
  // The newest entry stays open, because what follows it tells the value that it loaded or the gas that it forwarded.
  let open: { log: StructLog; loading?: { address: string; key: Hex } } | undefined;

  const close = (): void => {
    if (!open) return;
    const entry = JSON.stringify(open.log);
    spend(entry.length);
    entries.push(entry);
    open = undefined;
  };

  const touch = (log: StructLog, address: string, key: Hex, value: bigint): void => {
    log.storage = { ...storages.get(address), [key]: toWord(value) };
    storages.set(address, log.storage);
  };

  const record = (step: Step): void => {
    const [top = 0n, second = 0n] = step.stack.slice(-2).reverse();
    if (open?.loading) touch(open.log, open.loading.address, open.loading.key, top);
    close();
    if (settings.limit && entries.length >= settings.limit) return;

    const { name, dynamicFee, fee } = step.opcode;
    const gasCost = Number(dynamicFee ?? fee);
    const log: StructLog = { pc: step.pc, op: name, gas: Number(step.gasLeft), gasCost, depth: step.depth + 1 };
    if (!settings.disableStack) log.stack = step.stack.map(toQuantity);
    if (settings.enableReturnData && returned.at(-1) !== '0x') log.returnData = returned.at(-1);
    if (settings.enableMemory && step.memory.length > 0) log.memory = words(step.memory);
    if (step.gasRefund > 0n) log.refund = Number(step.gasRefund);
    open = { log };
    if (settings.disableStorage) return;
    if (name === 'SSTORE') touch(log, step.address.toString(), toWord(top), second);
    if (name === 'SLOAD') open.loading = { address: step.address.toString(), key: toWord(top) };
  };
  events.on('step', record);

  events.on('beforeMessage', (message) => {
    returned.push('0x');
    if (!open || !message.to) return;
    const stipend = message.value > 0n && !message.delegatecall ? CALL_STIPEND : 0;
    open.log.gasCost += Number(message.gasLimit) - stipend;
    close();
  });

  events.on('afterMessage', ({ execResult, createdAddress }) => {
    const error = describeFailure(execResult.exceptionError);
    const { runState } = execResult;
    if (runState && !error && !ENDINGS.includes(runState.opCode)) record(implicitStop(runState));
    if (open?.log.depth === returned.length && error && error !== REVERTED) open.log.error = error;
    close();
    returned.pop();
    if (returned.length > 0)
      returned[returned.length - 1] = createdAddress && !error ? '0x' : toHex(execResult.returnValue);
  });

  return (_, { totalGasSpent, execResult }) => {
    const failed = execResult.exceptionError !== undefined;
    const summary = `"gas":${totalGasSpent},"failed":${failed},"returnValue":"${toHex(execResult.returnValue)}"`;
    return `{${summary},"structLogs":[${entries.join(',')}]}`;
  };
};
