import type { InterpreterStep } from '@ethereumjs/evm';
import { type Hex, toHex, toQuantity, toWord } from '../bytes';
import { REVERTED, describeFailure, revertReason } from './failures';
import { type Tracer, traceBudget } from './tracer';

interface FrameLog {
  address: Hex;
  topics: Hex[];
  data: Hex;
  /** How many of the frame's calls came before it. */
  position: Hex;
}

interface Frame {
  type: string;
  from: Hex;
  to?: Hex;
  value?: Hex;
  gas: Hex;
  gasUsed: Hex;
  input: Hex;
  output?: Hex;
  error?: string;
  revertReason?: string;
  calls?: Frame[];
  logs?: FrameLog[];
}

const FRAME_BYTES = 300;

function logOf(
  { stack, memory, address, opcode }: InterpreterStep,
  frame: Frame,
  spend: (bytes: number) => void,
): FrameLog {
  const [offset = 0n, length = 0n, ...topics] = stack.slice(-2 - Number(opcode.name.slice(3))).reverse();
  spend(FRAME_BYTES + 2 * Number(length));
  // The step comes before the memory grows, and what it grows by is zeros.
  const data = new Uint8Array(Number(length));
  data.set(memory.subarray(Number(offset), Number(offset + length)));
  const position = toQuantity(frame.calls?.length ?? 0);
  return { address: toHex(address.bytes), topics: topics.map(toWord), data: toHex(data), position };
}

function dropLogs(frame: Frame): void {
  delete frame.logs;
  frame.calls?.forEach(dropLogs);
}

/** geth's `callTracer`: the tree of calls. */
export const callTracer: Tracer = (events, { maxBytes, tracerConfig: { onlyTopCall, withLog } = {} }) => {
  const spend = traceBudget(maxBytes);
  const open: Frame[] = [];
  let top: Frame | undefined;
  let last: InterpreterStep | undefined;

  const attach = (frame: Frame): void => {
    const parent = open.at(-1);
    if (parent && onlyTopCall) return;
    spend(FRAME_BYTES + frame.input.length);
    if (parent) (parent.calls ??= []).push(frame);
    else top = frame;
  };

  events.on('step', (step: InterpreterStep) => {
    const frame = open.at(-1);
    // A log counts once the next opcode shows that it was paid for.
    if (withLog && frame && last?.opcode.name.startsWith('LOG')) (frame.logs ??= []).push(logOf(last, frame, spend));
    last = step;
  });

  events.on('beforeMessage', (message) => {
    const type = last?.opcode.name ?? (message.to ? 'CALL' : 'CREATE');
    const frame: Frame = {
      type,
      from: toHex((last?.address ?? message.caller).bytes),
      to: message.to && toHex(message.codeAddress.bytes),
      value: type === 'STATICCALL' ? undefined : toQuantity(message.value),
      gas: toQuantity(message.gasLimit),
      gasUsed: '0x0',
      input: toHex(message.data),
    };
    attach(frame);
    open.push(frame);
    last = undefined;
  });

  events.on('afterMessage', ({ execResult, createdAddress }) => {
    const frame = open.at(-1);
    if (!frame) return;
    frame.error = describeFailure(execResult.exceptionError);
    if (last && !frame.error) {
      if (withLog && last.opcode.name.startsWith('LOG')) (frame.logs ??= []).push(logOf(last, frame, spend));
      if (last.opcode.name === 'SELFDESTRUCT') attach(selfDestruct(last));
    }
    open.pop();
    last = undefined;

    frame.gasUsed = toQuantity(execResult.executionGasUsed);
    if (createdAddress && !frame.error) frame.to = toHex(createdAddress.bytes);
    if (frame.error) dropLogs(frame);
    if (execResult.returnValue.length === 0 || (frame.error && frame.error !== REVERTED)) return;
    if (frame === top || !onlyTopCall) spend(2 * execResult.returnValue.length);
    frame.output = toHex(execResult.returnValue);
    if (frame.error) frame.revertReason = revertReason(frame.output);
  });

  return (tx, { totalGasSpent }) =>
    JSON.stringify({ ...top, gas: toQuantity(tx.gasLimit), gasUsed: toQuantity(totalGasSpent) });
};

function selfDestruct({ address, stack, account }: InterpreterStep): Frame {
  const to: Hex = `0x${toWord(stack.at(-1) ?? 0n).slice(-40)}`;
  const value = toQuantity(account.balance);
  return { type: 'SELFDESTRUCT', from: toHex(address.bytes), to, value, gas: '0x0', gasUsed: '0x0', input: '0x' };
}
