import { verifyMerkleProof } from '@ethereumjs/mpt';
import {
  decodeRlp,
  encodeRlp,
  getAddress,
  getBytes,
  hexlify,
  keccak256,
  toBeArray,
  toBigInt,
  Transaction,
} from 'ethers';
import { bind } from '../chain/bindings';
import { connect, type Connection, type ConnectOptions, toEndpoint } from '../chain/connection';
import { chainTime } from '../chain/rpc';
import { sameAddress, toAddress } from '../core/inputs';
import { AntennaRegistry__factory, AppChainAnchor__factory } from '../typechain';
import { toAnchorRecord } from './history';
import { type AccountProof, invalidProof, parseProof, type Proof, type TransactionProof } from './proof-format';

export interface ProvenLog {
  address: string;
  topics: string[];
  data: string;
}

export interface ProvenTransaction {
  kind: 'transaction';
  txHash: string;
  from: string;
  to: string | null;
  succeeded: boolean;
  logs: ProvenLog[];
  /** The logs that have the form of a message. Any contract can write one, so compare `registry` with yours. */
  messages: { registry: string; topicId: bigint; sender: string; payload: string }[];
}

export interface ProvenAccount {
  kind: 'account';
  address: string;
  balance: bigint;
  nonce: number;
  storage: Record<string, string>;
}

/** What a proof has shown. */
export type Proven = (ProvenTransaction | ProvenAccount) & {
  chainId: number;
  blockNumber: number;
  blockHash: string;
  anchor: {
    chainId: number;
    address: string;
    blockNumber: number;
    timestamp: number;
    /** False while the contract's owner can still revoke it. */
    isSettled: boolean;
  };
};

export interface CheckProofOptions extends Pick<ConnectOptions, 'chain' | 'rpcUrl' | 'provider'> {
  /** The AppChainAnchor that you trust. Never take it from the proof: anyone can deploy one. */
  anchor: string;
}

const EMPTY_TRIE = keccak256('0x80');
const FIRST_LIST_BYTE = 0xc0;

/** The value that a trie has at a key, or null if the nodes show that it has none. */
async function valueAt(root: string, key: string, nodes: string[], what: string): Promise<Uint8Array | null> {
  if (root === EMPTY_TRIE && nodes.length === 0) return null;
  const broken = (): never => {
    throw invalidProof(`${what} is not under the block's root`);
  };
  // The library passes over nodes that it does not need, so each must be named by the one before it.
  const isPath = nodes.every((node, at) => (nodes[at - 1] ?? root).includes(keccak256(node).slice(2)));
  if (nodes.length === 0 || !isPath) broken();
  const path = nodes.map((node) => getBytes(node));
  return verifyMerkleProof(getBytes(key), path, { root: getBytes(root) }).catch(broken);
}

function messagesIn(logs: ProvenLog[]): ProvenTransaction['messages'] {
  const registry = AntennaRegistry__factory.createInterface();
  return logs.flatMap(({ address, topics, data }) => {
    try {
      const [topicId, sender, payload] = registry.decodeEventLog('MessageSent', data, topics) as unknown[];
      return { registry: address, topicId: topicId as bigint, sender: sender as string, payload: payload as string };
    } catch {
      return [];
    }
  });
}

async function openTransaction(proof: TransactionProof): Promise<ProvenTransaction> {
  const { block, txHash } = proof;
  const key = encodeRlp(toBeArray(proof.index));
  const signed = await valueAt(block.transactionsRoot, key, proof.transactionProof, 'the transaction');
  const receipt = await valueAt(block.receiptsRoot, key, proof.receiptProof, 'the receipt');
  if (!signed || !receipt || keccak256(signed) !== txHash) throw invalidProof('it is about another transaction');

  const isTyped = (receipt[0] ?? 0) < FIRST_LIST_BYTE;
  type Fields = [status: string, gas: string, bloom: string, logs: [string, string[], string][]];
  const [status, , , entries] = decodeRlp(receipt.subarray(isTyped ? 1 : 0)) as Fields;
  const logs = entries.map(([address, topics, data]) => ({ address: getAddress(address), topics, data }));
  const { from, to } = Transaction.from(hexlify(signed));
  const succeeded = status !== '0x';
  return { kind: 'transaction', txHash, from: from ?? '', to, succeeded, logs, messages: messagesIn(logs) };
}

async function openAccount(proof: AccountProof): Promise<ProvenAccount> {
  const numberIn = (bytes: string): bigint => toBigInt(getBytes(bytes));
  const account = await valueAt(proof.block.stateRoot, keccak256(proof.address), proof.accountProof, 'the account');
  const [nonce = '0x', balance = '0x', storageRoot = EMPTY_TRIE] = account ? (decodeRlp(account) as string[]) : [];
  if (numberIn(nonce) !== BigInt(proof.nonce) || numberIn(balance) !== BigInt(proof.balance)) {
    throw invalidProof('the account has another balance or nonce');
  }
  for (const { slot, value, proof: nodes } of proof.storage) {
    const stored = await valueAt(storageRoot, keccak256(slot), nodes, 'a slot');
    if (numberIn(stored ? (decodeRlp(stored) as string) : '0x') !== BigInt(value)) {
      throw invalidProof('a slot has another value');
    }
  }
  return {
    kind: 'account',
    address: getAddress(proof.address),
    balance: BigInt(proof.balance),
    nonce: Number(proof.nonce),
    storage: Object.fromEntries(proof.storage.map(({ slot, value }) => [slot, value])),
  };
}

/** `checkProof`, on a chain that is connected already. */
export async function checkProofOn(settlement: Connection, address: string, proof: Proof): Promise<Proven> {
  const { chainId, block, historyProof } = proof;
  if (proof.anchor.chainId !== settlement.chainId || !sameAddress(proof.anchor.address, address)) {
    const named = `${proof.anchor.address} on chain ${proof.anchor.chainId}`;
    throw invalidProof(`it is for the anchor ${named}, not ${address} on chain ${settlement.chainId}`);
  }
  const contents = await (proof.kind === 'transaction' ? openTransaction(proof) : openAccount(proof));

  const contract = bind(AppChainAnchor__factory, address, settlement.runner);
  if (Number(await contract.appChainId()) !== chainId) throw invalidProof(`the anchor is not chain ${chainId}'s`);
  if (!(await contract.verifyBlock(block, historyProof))) {
    throw invalidProof(`block ${block.number}, with these roots, is not in the anchored history`);
  }
  const [{ blockNumber, timestamp }, delay, now] = await Promise.all([
    contract.anchorCovering(block.number).then(toAnchorRecord),
    contract.challengeDelay(),
    chainTime(settlement.rpc),
  ]);
  const isSettled = now >= timestamp + Number(delay);
  const anchor = { chainId: settlement.chainId, address, blockNumber, timestamp, isSettled };
  return { ...contents, chainId, blockNumber: block.number, blockHash: block.blockHash, anchor };
}

/**
 * Checks a proof against the settlement chain alone, and gives what it shows.
 * @throws INVALID_PROOF if any part of it is wrong.
 */
export async function checkProof(proof: unknown, { anchor, ...settlement }: CheckProofOptions): Promise<Proven> {
  const [parsed, address] = [parseProof(proof), toAddress(anchor, 'anchor address')];
  return checkProofOn(await connect(toEndpoint(settlement)), address, parsed);
}
