import { type TypedTransaction, createTxFromRLP } from '@ethereumjs/tx';
import { toHex } from '../bytes';
import { decodeHeader } from '../chain/encoding';
import type { Host, Watchdog } from '../execution/evm';
import { Execution, blockOf } from '../execution/execution';
import type { Rules } from '../execution/rules';
import { openBlock } from '../execution/system';
import { applyOverrides, callBlock, callTransaction } from './call-setup';
import { callTracer } from './call-tracer';
import { describeFailure } from './failures';
import type { CallJob, Job, Outcome, ReplayJob } from './job';
import { structTracer } from './struct-tracer';

interface Prepared {
  execution: Execution;
  tx: TypedTransaction;
}

async function prepareCall(job: CallJob, rules: Rules, host: Host, watchdog?: Watchdog): Promise<Prepared> {
  const block = callBlock(decodeHeader(job.header, rules), job.call, job.blockOverrides);
  const execution = new Execution(block, host, { watchdog });
  await applyOverrides(execution.state, job);
  return { execution, tx: await callTransaction(job, block, execution.state) };
}

async function prepareReplay(job: ReplayJob, rules: Rules, host: Host): Promise<Prepared> {
  const block = blockOf(decodeHeader(job.header, rules));
  const execution = new Execution(block, host);
  await openBlock(await execution.vm, block);
  const transactions = job.transactions.map((raw) => createTxFromRLP(raw, { common: block.common }));
  const tx = transactions.pop() as TypedTransaction;
  for (const earlier of transactions) await execution.run(earlier);
  return { execution, tx };
}

/** Runs a job on whichever thread calls it, and keeps none of its effects. */
export async function runJob(job: Job, rules: Rules, host: Host, watchdog?: Watchdog): Promise<Outcome> {
  const { execution, tx } =
    job.kind === 'call' ? await prepareCall(job, rules, host, watchdog) : await prepareReplay(job, rules, host);

  const { evm } = await execution.vm;
  const tracer = job.trace?.tracer === 'callTracer' ? callTracer : structTracer;
  const finishTrace = job.trace && evm.events && tracer(evm.events, job.trace);

  const reportAccessList = job.kind === 'call' && job.reportAccessList;
  const result = await execution.run(tx, { skipNonce: true, skipBlockGasLimitValidation: true, reportAccessList });
  const { returnValue, exceptionError, executionGasUsed, logs = [] } = result.execResult;
  return {
    output: toHex(returnValue),
    error: describeFailure(exceptionError),
    gasUsed: result.totalGasSpent,
    gasRefund: result.gasRefund,
    executed: executionGasUsed > 0n,
    logCount: logs.length,
    accessList: result.accessList,
    trace: finishTrace?.(tx, result),
  };
}
