import type { Common, StateManagerInterface } from '@ethereumjs/common';
import { EVM, EVMError, type EVMMockBlockchainInterface, type ExecResult, NobleBN254 } from '@ethereumjs/evm';
import { Address } from '@ethereumjs/util';
import { type VM, createVM } from '@ethereumjs/vm';
import { type Hex, NO_BYTES, fromHex } from '../bytes';
import type { StateReader } from '../state/types';
import { type OpcodeMap, withChecks, withJumpCache } from './opcodes';
import type { PortCall, PortSession } from './port';

/** All that execution needs from outside. */
export interface Host {
  state: StateReader;
  blockHash(height: number): Promise<Hex>;
  port?: { addresses: readonly Hex[]; call: PortSession['call'] };
}

/** Lets a caller give up on a run that is taking long, by throwing. */
export interface Watchdog {
  /** Called at every jump target and before every opcode whose cost varies. */
  check(): void;
  /** Called before a precompile that can run for long by itself. */
  beforeSlowPrecompile(): void;
}

const LAST_QUICK_PRECOMPILE = 4;

type OpcodeTables = Pick<NodeEvm, '_opcodes' | '_dynamicGasHandlers' | '_handlers' | '_opcodeMap' | 'watchedOpcodes'>;
const opcodeTables = new WeakMap<Common, OpcodeTables>();
const watchdogs = new WeakMap<EVM, Watchdog>();

/** An EVM that is cheap to make, so that every block and call gets a fresh one. */
class NodeEvm extends EVM {
  declare _opcodes: EVM['_opcodes'];
  declare _dynamicGasHandlers: EVM['_dynamicGasHandlers'];
  declare _handlers: EVM['_handlers'];
  declare _opcodeMap: OpcodeMap;
  declare watchedOpcodes: OpcodeMap;

  /** The base constructor calls this. The tables are built once for each fork. */
  override getActiveOpcodes(): EVM['opcodes'] {
    let tables = opcodeTables.get(this.common);
    if (!tables) {
      super.getActiveOpcodes();
      tables = {
        _opcodes: this._opcodes,
        _dynamicGasHandlers: this._dynamicGasHandlers,
        _handlers: this._handlers,
        _opcodeMap: withJumpCache(this._opcodeMap),
        watchedOpcodes: withJumpCache(withChecks(this._opcodeMap, (evm) => watchdogs.get(evm)?.check())),
      };
      opcodeTables.set(this.common, tables);
    }
    return Object.assign(this, tables)._opcodes;
  }

  watch(watchdog: Watchdog, portAddresses: readonly Hex[]): void {
    watchdogs.set(this, watchdog);
    this._opcodeMap = this.watchedOpcodes;
    for (const [address, precompile] of this.precompiles) {
      if (parseInt(address, 16) <= LAST_QUICK_PRECOMPILE || portAddresses.includes(`0x${address}`)) continue;
      this.precompiles.set(address, (input) => {
        watchdog.beforeSlowPrecompile();
        return precompile(input);
      });
    }
  }
}

async function callPort(port: PortSession, call: PortCall): Promise<ExecResult> {
  const [{ gasLimit }, { output, gasUsed, reverted }] = [call, await port.call(call)];
  const { OUT_OF_GAS, REVERT } = EVMError.errorMessages;
  if (gasUsed > gasLimit) {
    return { returnValue: NO_BYTES, executionGasUsed: gasLimit, exceptionError: new EVMError(OUT_OF_GAS) };
  }
  return {
    returnValue: output,
    executionGasUsed: gasUsed,
    exceptionError: reverted ? new EVMError(REVERT) : undefined,
  };
}

export async function createMachine(
  common: Common,
  stateManager: StateManagerInterface,
  host: Host,
  watchdog?: Watchdog,
): Promise<VM> {
  const blockchain: EVMMockBlockchainInterface = {
    async getBlock(height) {
      const hash = fromHex(await host.blockHash(height));
      return { hash: () => hash };
    },
    putBlock: () => Promise.resolve(),
    shallowCopy: () => blockchain,
  };
  const { port } = host;
  let portCalls = 0;
  const customPrecompiles = port?.addresses.map((address) => ({
    address: new Address(fromHex(address)),
    function: ({ data, gasLimit }: { data: Uint8Array; gasLimit: bigint }) =>
      callPort(port, { address, input: data.slice(), gasLimit, ordinal: portCalls++ }),
  }));

  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the factory cannot make a subclass
  const evm = new NodeEvm({ common, stateManager, blockchain, customPrecompiles, bn254: new NobleBN254() });
  // Each EVM listens for a change of fork, which never comes, and would be kept alive by it.
  common.events.removeAllListeners();
  if (watchdog) evm.watch(watchdog, port?.addresses ?? []);
  const vm = await createVM({ common, stateManager, blockchain, evm });
  if (port) vm.events.on('beforeTx', () => void (portCalls = 0));
  return vm;
}
