import type { Block, BlockHeader } from '@ethereumjs/block';
import { ConsensusType } from '@ethereumjs/common';
import { RLP } from '@ethereumjs/rlp';
import { AntennaError, messageOf } from '../../core/errors';
import { keccak, toHex } from '../bytes';
import { pacer } from '../pacing';
import type { SealedBlock } from './block-builder';
import type { Chain } from './chain';
import { type DecodedBlock, decodeBlock } from './encoding';
import type { StoredBlock } from './records';

const MAX_UNCLE_DEPTH = 6n;

/** The fields of a header that execution decides, by the names that JSON-RPC gives them. */
const RESULTS = {
  transactionsTrie: 'transactionsRoot',
  uncleHash: 'sha3Uncles',
  withdrawalsRoot: 'withdrawalsRoot',
  extraData: 'extraData',
  gasUsed: 'gasUsed',
  logsBloom: 'logsBloom',
  receiptTrie: 'receiptsRoot',
  stateRoot: 'stateRoot',
  requestsHash: 'requestsHash',
} as const;

function check(holds: boolean, otherwise: string): void {
  if (!holds) throw new RangeError(otherwise);
}

/** Everything that can be told without executing. A proof of work is not checked. */
function validate(chain: Chain, block: Block): void {
  const { header } = block;
  const parent = chain.head.header;
  check(header.number === parent.number + 1n, `it does not follow the head, block ${parent.number}`);
  check(toHex(header.parentHash) === chain.head.hash, `its parent is not this chain's block ${parent.number}`);
  check(header.timestamp >= parent.timestamp, 'it is older than its parent');
  check(header.baseFeePerGas === chain.baseFeeAfter(chain.head), 'its base fee does not follow from its parent');
  header.validateGasLimit(parent);
  block.validateBlobTransactions(parent);

  if (header.common.consensusType() !== ConsensusType.ProofOfWork) return;
  check(parent.common.consensusType() === ConsensusType.ProofOfWork, 'it has a difficulty, but follows the merge');
  for (const uncle of block.uncleHeaders) {
    const depth = header.number - uncle.number;
    const related = chain.blocks.byHash(toHex(uncle.parentHash))?.number === Number(uncle.number) - 1;
    check(depth >= 1n && depth <= MAX_UNCLE_DEPTH && related, 'one of its uncles is not a recent side block');
    check(!chain.blocks.byHash(toHex(uncle.hash())), 'one of its uncles is its ancestor');
  }
}

function compare(claimed: BlockHeader, computed: BlockHeader): void {
  const [theirs, ours] = [claimed.toJSON(), computed.toJSON()];
  for (const [field, name] of Object.entries(RESULTS) as [keyof typeof RESULTS, string][]) {
    const detail = field === 'logsBloom' ? '' : `: it claims ${theirs[field] ?? 'none'}, not ${ours[field] ?? 'none'}`;
    check(theirs[field] === ours[field], `its ${name} is wrong${detail}`);
  }
}

async function execute(chain: Chain, { block, transactions, sidecar }: DecodedBlock): Promise<SealedBlock> {
  validate(chain, block);
  const builder = await chain.build(block, chain.port?.open({ kind: 'replay', sidecar }));
  const pace = pacer();
  for (const transaction of transactions) {
    await builder.add(transaction);
    await pace();
  }
  const sealed = await builder.seal(sidecar);
  compare(block.header, sealed.header);
  return sealed;
}

/**
 * Validates a block, executes it and commits it. Returns undefined if the chain has it already.
 * @throws INVALID_BLOCK, with the chain unchanged.
 */
export function importBlock(chain: Chain, encoded: Uint8Array): Promise<StoredBlock | undefined> {
  return chain.extend(async () => {
    let name = `The block after ${chain.head.number}`;
    try {
      const [fields] = RLP.decode(encoded);
      const hash = toHex(keccak(RLP.encode(fields)));
      if (chain.blocks.byHash(hash)) return undefined;

      const decoded = decodeBlock(new Uint8Array(encoded), chain.rules);
      name = `Block ${decoded.block.header.number}`;
      const sealed = await execute(chain, decoded);
      check(toHex(sealed.header.hash()) === hash, 'its header is not encoded canonically');
      return sealed;
    } catch (cause) {
      // Our own storage or network failing says nothing about the block.
      if (cause instanceof AntennaError && (cause.retryable || cause.code === 'DATA_DAMAGED')) throw cause;
      // The library appends a dump of the block in brackets.
      const reason = messageOf(cause).replace(/ \((vm hf|block |tx type).*$/s, '');
      throw new AntennaError('INVALID_BLOCK', `${name} is invalid: ${reason}.`, {
        hint: 'Check that it comes from a chain with the same genesis.',
        cause,
      });
    }
  });
}
