import { type Block, type BlockHeader, createBlockHeader } from '@ethereumjs/block';
import { RLP } from '@ethereumjs/rlp';
import { bigIntToBytes, generateAddress } from '@ethereumjs/util';
import { type Hex, NO_BYTES, fromHex, keccak, toHex } from '../bytes';
import type { Host } from '../execution/evm';
import { Execution } from '../execution/execution';
import { BLOOM_BYTES, type Receipt, encodeReceipt } from '../execution/receipt';
import type { Rules } from '../execution/rules';
import { collectRequests, openBlock, payOut } from '../execution/system';
import { type SignedTransaction, gasPriceOf } from '../execution/transaction';
import { Trie } from '../state/trie';
import type { StateChanges } from '../state/types';
import type { World } from '../state/world';
import type { Write } from '../storage/storage';
import type { BlockParts } from './encoding';

/** An executed block, ready to commit. */
export interface SealedBlock {
  header: BlockHeader;
  parts: BlockParts;
  receipts: readonly Receipt[];
  changes: StateChanges;
  stateWrites: readonly Write[];
}

export interface BuildSetting {
  rules: Rules;
  world: World;
  parentRoot: Hex;
  host: Host;
}

const SUCCESS = Uint8Array.of(1);

const listRoot = (items: readonly Uint8Array[]): Uint8Array => fromHex(Trie.ofList(items).commit());

/** Executes a block one transaction at a time, then works out every field of the header that follows from that. */
export class BlockBuilder {
  gasUsed = 0n;
  private readonly transactions: Uint8Array[] = [];
  private readonly receipts: Receipt[] = [];
  private readonly encodedReceipts: Uint8Array[] = [];
  private readonly bloom = new Uint8Array(BLOOM_BYTES);
  private logCount = 0;

  private constructor(
    private readonly execution: Execution,
    private readonly setting: BuildSetting,
  ) {}

  /** @param draft Gives the header's free fields, the uncles and the withdrawals. */
  static async open(draft: Block, setting: BuildSetting): Promise<BlockBuilder> {
    const rootOf = (changes: StateChanges): Hex => setting.world.apply(setting.parentRoot, changes).root;
    const execution = new Execution(draft, setting.host, { rootOf });
    await openBlock(await execution.vm, draft);
    return new BlockBuilder(execution, setting);
  }

  get size(): number {
    return this.transactions.length;
  }

  get gasLeft(): bigint {
    return this.execution.block.header.gasLimit - this.gasUsed;
  }

  /** Throws, and leaves the block as it was, if the transaction cannot be in it. */
  async add({ raw, hash, sender, tx }: SignedTransaction): Promise<void> {
    if (tx.gasLimit > this.gasLeft) throw new RangeError('gas limit reached');
    const { receipt: result, totalGasSpent, blobGasUsed = 0n } = await this.execution.run(tx);

    this.gasUsed += totalGasSpent;
    const receipt: Receipt = {
      transactionHash: hash,
      type: tx.type,
      from: sender,
      to: tx.to && toHex(tx.to.bytes),
      contractAddress: tx.to ? undefined : toHex(generateAddress(fromHex(sender), bigIntToBytes(tx.nonce))),
      outcome: 'stateRoot' in result ? result.stateRoot : result.status === 1 ? SUCCESS : NO_BYTES,
      gasUsed: totalGasSpent,
      cumulativeGasUsed: this.gasUsed,
      effectiveGasPrice: gasPriceOf(tx, this.execution.block.header.baseFeePerGas),
      blobGasUsed,
      firstLogIndex: this.logCount,
      logs: result.logs,
    };
    this.logCount += result.logs.length;
    this.transactions.push(raw);
    this.receipts.push(receipt);
    this.encodedReceipts.push(encodeReceipt(receipt, result.bitvector));
    for (let at = 0; at < BLOOM_BYTES; at++) this.bloom[at] = (this.bloom[at] ?? 0) | (result.bitvector[at] ?? 0);
  }

  async seal(sidecar: Uint8Array | undefined): Promise<SealedBlock> {
    const { execution, transactions, receipts } = this;
    const { rules, world, parentRoot } = this.setting;
    const { block: draft } = execution;
    const vm = await execution.vm;
    await payOut(vm, draft);
    const logs = receipts.flatMap((receipt) => receipt.logs);
    const requestsHash = await collectRequests(vm, draft, logs, rules.config.depositContractAddress);

    const changes = execution.state.changes();
    const { root, writes } = world.apply(parentRoot, changes);
    const uncles = draft.uncleHeaders.map((uncle) => uncle.raw());
    const withdrawals = draft.withdrawals?.map((withdrawal) => withdrawal.raw());
    const results = {
      stateRoot: fromHex(root),
      transactionsTrie: listRoot(transactions),
      receiptTrie: listRoot(this.encodedReceipts),
      uncleHash: keccak(RLP.encode(uncles)),
      withdrawalsRoot: withdrawals && listRoot(withdrawals.map((withdrawal) => RLP.encode(withdrawal))),
      logsBloom: this.bloom,
      gasUsed: this.gasUsed,
      extraData: sidecar ? keccak(sidecar) : draft.header.extraData,
      requestsHash,
    };
    const header = createBlockHeader(Object.assign({}, draft.header, results), { common: draft.common });
    const parts = { header: header.raw(), transactions, uncles, withdrawals, sidecar };
    return { header, parts, receipts, changes, stateWrites: writes };
  }
}
