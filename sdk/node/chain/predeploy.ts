import { createBlock } from '@ethereumjs/block';
import { createAddressFromString } from '@ethereumjs/util';
import { invalidInput } from '../../core/errors';
import { type Hex, NO_BYTES, fromHex, toHex, toWord } from '../bytes';
import { Execution } from '../execution/execution';
import { Rules } from '../execution/rules';
import { EMPTY_ROOT } from '../state/trie';
import { World } from '../state/world';
import { memoryStorage } from '../storage/memory';
import { type GenesisInput, parseGenesis } from './genesis';

const CONSTRUCTOR_GAS = 100_000_000n;

/** Runs a constructor at `address`, and gives the accounts that it leaves, for a genesis. */
export async function predeploy(address: string, initCode: string): Promise<NonNullable<GenesisInput['alloc']>> {
  const common = new Rules(parseGenesis({ config: { chainId: 1 } }).config).at({
    number: 0n,
    timestamp: 0n,
    difficulty: 0n,
  });
  const host = { state: new World(memoryStorage()).at(EMPTY_ROOT), blockHash: () => Promise.resolve(toWord(0n)) };
  const execution = new Execution(createBlock({}, { common }), host);
  const { state, vm } = execution;
  const to = createAddressFromString(address);

  await state.modifyAccountFields(to, { nonce: 1n });
  const call = { to, code: fromHex(initCode as Hex), gasLimit: CONSTRUCTOR_GAS, skipNonceIncrement: true };
  const { execResult: run } = await (await vm).evm.runCall(call);
  if (run.exceptionError) throw invalidInput(`The constructor at ${address} failed.`, 'Check its arguments.');
  await state.putCode(to, run.returnValue);

  const accounts = [...state.changes()]
    .filter(([, { code }]) => code?.length)
    .map(([owner, { account, code = NO_BYTES, slots }]) => {
      const storage = Object.fromEntries([...slots].map(([key, value]) => [key, toWord(value)]));
      return [owner, { nonce: Number(account?.nonce ?? 0), code: toHex(code), storage }] as const;
    });
  return Object.fromEntries(accounts);
}
