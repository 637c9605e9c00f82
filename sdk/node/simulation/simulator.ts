import type { BlockHeader } from '@ethereumjs/block';
import type { Hex } from '../bytes';
import type { TransactionPosition } from '../chain/block-store';
import type { Chain } from '../chain/chain';
import type { StoredBlock } from '../chain/records';
import { refused } from '../errors';
import type { Limits } from '../limits';
import { NOBODY, offeredFee } from './call-setup';
import { searchGas } from './estimate';
import { failureError } from './failures';
import type { AccessList, CallJob, CallRequest, Outcome, Overrides, TraceOptions } from './job';
import { Runner } from './runner';

export interface CallOptions extends Overrides {
  /** A call runs on this block's state and sees its header. `pending` is the head's state under the next header. */
  block?: StoredBlock | 'pending';
  signal?: AbortSignal | undefined;
}

type RunCall = (fields: Pick<CallJob, 'call' | 'reportAccessList' | 'trace'>) => Promise<Outcome>;

const smallest = (...values: bigint[]): bigint => values.reduce((a, b) => (a < b ? a : b));
const entriesIn = (list: AccessList): number => list.reduce((sum, { storageKeys }) => sum + 1 + storageKeys.length, 0);
const MAX_ACCESS_LIST_ROUNDS = 16;

/** Runs calls and traces. Nothing that it does changes the chain. */
export class Simulator {
  private readonly runner: Runner;

  constructor(
    private readonly chain: Chain,
    private readonly nextHeader: () => BlockHeader,
    private readonly limits: Limits,
  ) {
    this.runner = new Runner(chain.rules, limits.waitingCalls);
  }

  /** Returns what the call returns, or throws its revert. */
  async call(call: CallRequest, options: CallOptions = {}): Promise<Hex> {
    const { run, gas } = await this.prepare(call, options, this.limits.callMs);
    const { output, error } = await run({ call: { ...call, gas } });
    if (error) throw failureError(error, output);
    return output;
  }

  async estimateGas(call: CallRequest, options: CallOptions = {}): Promise<bigint> {
    // Wallets send a gas of zero to mean that they have no idea.
    const request = { ...call, gas: call.gas && call.gas >= 21_000n ? call.gas : undefined };
    const { run, gas, header } = await this.prepare(request, { block: 'pending', ...options }, this.limits.callMs);
    const { common, gasLimit } = header;
    const cap = common.isActivatedEIP(7825) ? common.param('maxTransactionGasLimit') : gasLimit;
    return searchGas((limit) => run({ call: { ...call, gas: limit } }), smallest(gas, gasLimit, cap));
  }

  async createAccessList(call: CallRequest, options: CallOptions = {}): Promise<Outcome & { accessList: AccessList }> {
    const { run, gas } = await this.prepare(call, options, this.limits.callMs);
    // Warming slots changes the gas that is left, which can change the path, so it is run until the list settles.
    for (let round = 0, accessList = call.accessList ?? []; ; round++) {
      const outcome = await run({ call: { ...call, gas, accessList }, reportAccessList: true });
      const found = (outcome.accessList ?? []).filter(
        ({ address, storageKeys }) => storageKeys.length > 0 || (address !== call.to && address !== call.from),
      );
      if (entriesIn(found) === entriesIn(accessList) || round === MAX_ACCESS_LIST_ROUNDS) {
        return { ...outcome, accessList };
      }
      accessList = found;
    }
  }

  /** Returns JSON text. */
  async traceCall(call: CallRequest, trace: TraceOptions, options: CallOptions = {}): Promise<string> {
    const { run, gas } = await this.prepare(call, options, this.limits.traceMs);
    const outcome = await run({ call: { ...call, gas }, trace: { ...trace, maxBytes: this.limits.traceBytes } });
    return outcome.trace as string;
  }

  /** Returns JSON text. */
  async traceTransaction(position: TransactionPosition, trace: TraceOptions, signal?: AbortSignal): Promise<string> {
    const { chain, limits } = this;
    const { block, index } = position;
    const session = chain.port?.open({ kind: 'replay', sidecar: chain.blocks.sidecar(block) });
    const run = this.runner.session(chain.host(chain.blocks.load(block.number - 1), session), limits.traceMs, signal);
    const upToIt = chain.blocks.positions(block).slice(0, index + 1);
    const outcome = await run({
      kind: 'replay',
      header: block.parts.header,
      transactions: upToIt.map((earlier) => chain.blocks.transaction(earlier)),
      trace: { ...trace, maxBytes: limits.traceBytes },
    });
    return outcome.trace as string;
  }

  close(): Promise<void> {
    return this.runner.close();
  }

  /** Fixes the state for all of a request's runs, and finds the most gas that the call may have. */
  private async prepare(
    call: CallRequest,
    { block = this.chain.head, signal, stateOverrides, blockOverrides }: CallOptions,
    timeoutMs: number,
  ): Promise<{ run: RunCall; gas: bigint; header: BlockHeader }> {
    const { chain } = this;
    const header = block === 'pending' ? this.nextHeader() : block.header;
    const host = chain.host(block === 'pending' ? chain.head : block, chain.port?.open({ kind: 'call' }));
    const runJob = this.runner.session(host, timeoutMs, signal);
    const run: RunCall = (fields) =>
      runJob({ kind: 'call', header: header.raw(), stateOverrides, blockOverrides, ...fields });

    const cap = BigInt(this.limits.callGas);
    const fee = offeredFee(call);
    if (fee === 0n) return { run, header, gas: smallest(call.gas ?? cap, cap) };

    const { from = NOBODY, value = 0n } = call;
    const balance = stateOverrides?.[from]?.balance ?? (await host.state.account(from))?.balance ?? 0n;
    const affordable = (balance - value) / fee;
    if (affordable < 21_000n) {
      const want = value + fee * (call.gas ?? 21_000n);
      throw refused(`insufficient funds for gas * price + value: address ${from} have ${balance} want ${want}`);
    }
    return { run, header, gas: smallest(call.gas ?? cap, cap, affordable) };
  }
}
