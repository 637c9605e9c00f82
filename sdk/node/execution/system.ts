import { type Block, genRequestsRoot } from '@ethereumjs/block';
import { ConsensusType } from '@ethereumjs/common';
import {
  type Address,
  CLRequest,
  CLRequestType,
  concatBytes,
  createAccount,
  createAddressFromString,
} from '@ethereumjs/util';
import type { VM } from '@ethereumjs/vm';
import { sha256 } from '@noble/hashes/sha2.js';
import { type Hex, NO_BYTES, toHex } from '../bytes';
import type { Log } from './receipt';

const SYSTEM = createAddressFromString('0xfffffffffffffffffffffffffffffffffffffffe');
const BEACON_ROOTS = createAddressFromString('0x000f3df6d732807ef1319fb7b8bb8522d0beac02');
const BLOCK_HASHES = createAddressFromString('0x0000f90827f1c53a10cb7a02335b175320002935');
const WITHDRAWAL_REQUESTS = createAddressFromString('0x00000961ef480eb55e80d19ad83579a64c007002');
const CONSOLIDATION_REQUESTS = createAddressFromString('0x0000bbddc7ce488642fb579f8b00f3a590007251');
const SYSTEM_CALL_GAS = 30_000_000n;
const GWEI = 1_000_000_000n;

const DEPOSIT_TOPIC = '0x649bbc62d0e31342afea4e5cd82d4049e7e1ee912fc0889aa790803be39038c5';
/** Where a deposit event has its key, credentials, amount, signature and index (EIP-6110). */
const DEPOSIT_FIELDS = [
  [192, 48],
  [288, 32],
  [352, 8],
  [416, 96],
  [544, 8],
] as const;

/** A chain whose genesis lacks a system contract goes without it. */
async function systemCall(vm: VM, block: Block, to: Address, data = NO_BYTES): Promise<Uint8Array> {
  if ((await vm.stateManager.getCodeSize(to)) === 0) return NO_BYTES;
  const call = { block, caller: SYSTEM, to, data, gasLimit: SYSTEM_CALL_GAS, skipNonceIncrement: true };
  const { execResult } = await vm.evm.runCall(call);
  await vm.evm.journal.cleanup();
  vm.stateManager.originalStorageCache.clear();
  return execResult.exceptionError ? NO_BYTES : execResult.returnValue;
}

async function credit(vm: VM, address: Address, amount: bigint): Promise<void> {
  const account = (await vm.stateManager.getAccount(address)) ?? createAccount({});
  account.balance += amount;
  await vm.evm.journal.putAccount(address, account);
}

/** What the protocol does before a block's transactions. */
export async function openBlock(vm: VM, block: Block): Promise<void> {
  const { parentBeaconBlockRoot, parentHash } = block.header;
  if (vm.common.isActivatedEIP(4788)) await systemCall(vm, block, BEACON_ROOTS, parentBeaconBlockRoot);
  if (vm.common.isActivatedEIP(2935)) await systemCall(vm, block, BLOCK_HASHES, parentHash);
}

/** Withdrawals, and before the merge the rewards for mining. */
export async function payOut(vm: VM, { header, uncleHeaders, withdrawals = [] }: Block): Promise<void> {
  for (const { address, amount } of withdrawals) await credit(vm, address, amount * GWEI);
  if (vm.common.consensusType() === ConsensusType.ProofOfWork) {
    const reward = vm.common.param('minerReward');
    for (const uncle of uncleHeaders)
      await credit(vm, uncle.coinbase, ((8n + uncle.number - header.number) * reward) / 8n);
    await credit(vm, header.coinbase, reward + (reward / 32n) * BigInt(uncleHeaders.length));
  }
  await vm.evm.journal.cleanup();
}

/** Collects the block's requests to the consensus layer, from Prague on, and returns their hash. */
export async function collectRequests(
  vm: VM,
  block: Block,
  logs: readonly Log[],
  depositContract: Hex | undefined,
): Promise<Uint8Array | undefined> {
  if (!vm.common.isActivatedEIP(7685)) return undefined;
  const deposits = (depositContract ? logs : [])
    .filter(([address, [topic]]) => toHex(address) === depositContract && topic && toHex(topic) === DEPOSIT_TOPIC)
    .flatMap(([, , data]) => DEPOSIT_FIELDS.map(([start, length]) => data.subarray(start, start + length)));
  const requests = [
    new CLRequest(CLRequestType.Deposit, concatBytes(...deposits)),
    new CLRequest(CLRequestType.Withdrawal, await systemCall(vm, block, WITHDRAWAL_REQUESTS)),
    new CLRequest(CLRequestType.Consolidation, await systemCall(vm, block, CONSOLIDATION_REQUESTS)),
  ];
  return genRequestsRoot(requests, sha256);
}
