import { type ContractTransaction, type Wallet, getBytes } from 'ethers';
import { createLock } from '../../core/async';
import { MESSAGE_POSTED, postedIn } from '../../appchain/messages';
import type { BridgeMessage, MessageProof, PostedMessage } from '../../appchain/types';
import { bind } from '../../chain/bindings';
import { explainFailure } from '../../chain/reverts';
import type { RpcLog } from '../../chain/rpc';
import { RpcError as Refusal } from '../../chain/rpc-error';
import { MAILBOX_ADDRESS } from '../../core/deployment';
import { AntennaError, invalidInput } from '../../core/errors';
import { sleep } from '../../core/time';
import { type Mailbox, Mailbox__factory } from '../../typechain';
import { type Hex, toWord } from '../bytes';
import { type FoundLog, findLogs, logsOf } from '../chain/logs';
import { RpcError } from '../errors';
import { formatLog } from '../rpc/format';
import { suggestedFees } from '../rpc/methods/fees';
import type { AntennaNode } from '../types';

export type MailboxCall = Promise<ContractTransaction>;

const BASE_GAS = 1_500_000n;
/** Covers a message's bytes as calldata, and again in the log of a failure. */
const GAS_PER_BYTE = 60n;
const SEAL_TIMEOUT_MS = 60_000;
const POLL_MS = 10;

/** The node's view of its Mailbox, and the sequencer's way of writing to it. */
export class LocalMailbox {
  readonly contract: Mailbox;
  private readonly sends = createLock();

  private constructor(
    private readonly node: AntennaNode,
    readonly relayer: Wallet | undefined,
  ) {
    this.contract = bind(Mailbox__factory, MAILBOX_ADDRESS, {
      provider: null,
      call: ({ data }) => node.simulator.call({ to: MAILBOX_ADDRESS, data: data as Hex }),
    });
  }

  /** Undefined on a chain that has none. */
  static async open(node: AntennaNode, relayer: Wallet | undefined): Promise<LocalMailbox | undefined> {
    const hasCode = !node.chain.fork && (await node.chain.state().code(MAILBOX_ADDRESS)).length > 0;
    return hasCode ? new LocalMailbox(node, relayer) : undefined;
  }

  /** The outbound messages of a transaction, or the one with this id. */
  async find(txHashOrId: Hex): Promise<PostedMessage[]> {
    const { blocks } = this.node.chain;
    const position = blocks.find(txHashOrId);
    return position ? decode(logsOf(position, blocks.receipt(position))) : this.search([[txHashOrId]]);
  }

  async outbound(chainId: number, nonce: number): Promise<PostedMessage | undefined> {
    return (await this.search([[], [toWord(BigInt(chainId))], [toWord(BigInt(nonce))]]))[0];
  }

  /** @param blockNumber The last block of an anchor. */
  prove(id: string, blockNumber: number): MessageProof {
    const { world, blocks } = this.node.chain;
    const { accountProof, storageProof } = world.prove(blocks.load(blockNumber).stateRoot, MAILBOX_ADDRESS, [
      id as Hex,
    ]);
    return { blockNumber, accountProof, storageProof: storageProof[0]?.proof ?? [] };
  }

  /** Sends the relayer's calls in order, and waits for their block. The Mailbox itself keeps a repeat from counting. */
  send(calls: { call: MailboxCall; message?: BridgeMessage }[], signal: AbortSignal): Promise<void> {
    return this.sends(async () => {
      const hashes: Hex[] = [];
      for (const { call, message } of calls) hashes.push(await this.submit(await call, message?.gasLimit ?? 0));
      await this.sealed(hashes, signal);
    });
  }

  private async submit({ to, data }: ContractTransaction, forwarded: number): Promise<Hex> {
    const { chain, pool } = this.node;
    if (!this.relayer) throw invalidInput("The node has no sequencer's key.", 'Give it in sequencer_key_file.');
    const tip = chain.rules.gasFree ? 0n : 1n;
    const signed = await this.relayer.signTransaction({
      to,
      data,
      chainId: chain.rules.chainId,
      nonce: Number(await pool.nextNonce(this.relayer.address.toLowerCase() as Hex)),
      gasLimit: BASE_GAS + (BigInt(forwarded) * 9n) / 8n + GAS_PER_BYTE * BigInt(data.length / 2),
      maxFeePerGas: 2n * suggestedFees(chain).baseFee + tip,
      maxPriorityFeePerGas: tip,
    });
    return pool.add(getBytes(signed)).catch((error: unknown) => {
      const refusal = error instanceof RpcError ? new Refusal('a delivery', error) : error;
      throw explainFailure(refusal, this.relayer?.address);
    });
  }

  private async sealed(hashes: Hex[], signal: AbortSignal): Promise<void> {
    const { chain, pool } = this.node;
    const deadline = Date.now() + SEAL_TIMEOUT_MS;
    while (hashes.some((hash) => pool.get(hash)) && Date.now() < deadline) {
      await sleep(POLL_MS);
      signal.throwIfAborted();
    }
    // One that the base fee has outrun would hold up the relayer's nonce for good.
    for (const entry of hashes.flatMap((hash) => pool.get(hash) ?? [])) {
      if (!entry.batched) pool.drop(entry, 'it will be sent again');
    }
    for (const hash of hashes) {
      const position = chain.blocks.find(hash);
      if (position && chain.blocks.receipt(position).outcome.length > 0) continue;
      throw new AntennaError('DELIVERY_FAILED', `The relayer's transaction ${hash} did not go through.`, {
        hint: 'It is tried again.',
        retryable: true,
      });
    }
  }

  private async search(indexed: Hex[][]): Promise<PostedMessage[]> {
    const { chain } = this.node;
    const criteria = { addresses: [MAILBOX_ADDRESS] as const, topics: [[MESSAGE_POSTED as Hex], ...indexed] };
    const range = { fromHeight: 0, toHeight: chain.head.number, maxLogs: 1, maxBytes: Infinity };
    return decode((await findLogs(chain, { ...criteria, ...range })).logs);
  }
}

function decode(logs: FoundLog[]): PostedMessage[] {
  return postedIn(logs.map(formatLog) as unknown as RpcLog[], MAILBOX_ADDRESS);
}
