import { type HeaderData, createBlockHeader } from '@ethereumjs/block';
import { unpadBytes } from '@ethereumjs/util';
import { type Hex, fromHex, keccak, toHex } from '../bytes';
import type { Rules } from '../execution/rules';
import type { ForkPoint } from '../fork/forked-chain';
import { EMPTY_ROOT } from '../state/trie';
import type { AccountChange, StateChanges } from '../state/types';
import type { World } from '../state/world';
import type { SealedBlock } from './block-builder';
import type { Genesis } from './genesis';

function allocation({ alloc }: Genesis): StateChanges {
  const changes = new Map<Hex, AccountChange>();
  for (const [address, { nonce, balance, code: hex, storage }] of Object.entries(alloc)) {
    const code = fromHex(hex);
    const slots = Object.entries(storage).map(([key, value]) => [key as Hex, unpadBytes(fromHex(value))] as const);
    const account = { nonce, balance, storageRoot: EMPTY_ROOT, codeHash: toHex(keccak(code)) };
    changes.set(address as Hex, { account, code, wiped: false, slots: new Map(slots) });
  }
  return changes;
}

/** The chain's first block. On a fork it stands in for the other chain's block, at its height and time. */
export function genesisBlock(genesis: Genesis, rules: Rules, world: World, fork: ForkPoint | undefined): SealedBlock {
  const changes = allocation(genesis);
  const { root, writes } = world.apply(EMPTY_ROOT, changes);
  const point = fork
    ? { number: BigInt(fork.height), timestamp: BigInt(fork.timestamp), difficulty: 0n }
    : { number: 0n, timestamp: genesis.timestamp, difficulty: genesis.difficulty };
  const common = rules.at(point);

  const fields: HeaderData = {
    ...point,
    stateRoot: root,
    gasLimit: genesis.gasLimit,
    coinbase: genesis.coinbase,
    mixHash: genesis.mixHash,
  };
  if (!fork) {
    fields.nonce = `0x${genesis.nonce.toString(16).padStart(16, '0')}`;
    fields.extraData = genesis.extraData;
  }
  if (common.isActivatedEIP(1559)) {
    fields.baseFeePerGas = genesis.baseFeePerGas ?? (rules.gasFree ? 0n : common.param('initialBaseFee'));
  }
  if (common.isActivatedEIP(4844)) {
    fields.excessBlobGas = genesis.excessBlobGas;
    fields.blobGasUsed = genesis.blobGasUsed;
  }

  const header = createBlockHeader(fields, { common });
  const parts = { header: header.raw(), transactions: [], uncles: [], withdrawals: header.withdrawalsRoot && [] };
  return { header, parts, receipts: [], changes, stateWrites: writes };
}
