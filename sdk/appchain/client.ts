import { connect, toEndpoint } from '../chain/connection';
import { type Finality, finalityOf, type InBlock } from '../chain/finality';
import type { Amount } from '../core/amounts';
import { lazy } from '../core/async';
import { toAddress } from '../core/inputs';
import * as anchors from './anchors';
import * as bridge from './bridge';
import { checkProofOn, type Proven } from './check-proof';
import { type AppChainOptions, type Context, createContext } from './context';
import { type AccountProof, parseProof, type TransactionProof } from './proof-format';
import { proveAccount, type ProveAccountOptions, proveTransaction } from './prove';
import { claim, getMessages } from './tracking';
import type { AnchorInfo, AnchorStatus, InboundMessage, OutboundMessage, TrackedMessage } from './types';

/** A client for an appchain's finality, proofs and bridge. Making one touches no network. */
export class AppChain {
  readonly #context: () => Promise<Context>;

  constructor(options: AppChainOptions = {}) {
    const endpoint = toEndpoint(options);
    const anchor = options.anchor === undefined ? undefined : toAddress(options.anchor, 'anchor address');
    this.#context = lazy(async () => createContext(await connect(endpoint), { ...options, anchor }));
  }

  /** How far anchoring has got on the settlement chain, or on another written chain. */
  async getStatus(chainId?: number): Promise<AnchorStatus> {
    return (await this.#context()).ask('antenna_anchorStatus', chainId);
  }

  /** Takes a block number, a message, or the result of a write. */
  async getFinality(block: InBlock): Promise<Finality> {
    return finalityOf((await this.#context()).rpc, block);
  }

  /** The anchor that covers a block, or is about to. Null if none is under way. */
  async getAnchor(block: number): Promise<AnchorInfo | null> {
    return (await this.#context()).ask('antenna_getAnchor', anchors.toBlock(block));
  }

  /** Has the sequencer anchor a block, or the head, now. Outside dev mode it needs an admin's token. */
  async anchor(block?: number, options: anchors.WaitOptions = {}): Promise<AnchorInfo> {
    return anchors.forceAnchor(await this.#context(), block, options);
  }

  /** Compares the node's blocks with the anchor that covers `block`, or with the last anchor. */
  async verify(block?: number): Promise<anchors.Verification> {
    return anchors.verify(await this.#context(), block);
  }

  /** A proof, as plain JSON, that a transaction and its logs are in the anchored history. Waits for the anchor. */
  async prove(txHash: string, options: anchors.WaitOptions = {}): Promise<TransactionProof> {
    return proveTransaction(await this.#context(), txHash, options);
  }

  /** A proof of an account's balance, nonce and storage at an anchored block. */
  async proveAccount(address: string, options: ProveAccountOptions = {}): Promise<AccountProof> {
    return proveAccount(await this.#context(), address, options);
  }

  /** Checks a proof against this client's settlement chain and anchor. The function `checkProof` needs no node. */
  async checkProof(proof: unknown): Promise<Proven> {
    const [parsed, ctx] = [parseProof(proof), await this.#context()];
    const { target } = await anchors.anchorContract(ctx);
    return checkProofOn(await ctx.outer(), target as string, parsed);
  }

  /** Moves the coin or a token to the appchain. Like the other sends, it gives the status that the wait ends with. */
  async deposit(amount: Amount, options: bridge.TransferOptions = {}): Promise<InboundMessage> {
    return bridge.deposit(await this.#context(), amount, options);
  }

  /** Moves the coin or a bridged token back to the chain that it came from. */
  async withdraw(amount: Amount, options: bridge.TransferOptions = {}): Promise<OutboundMessage> {
    return bridge.withdraw(await this.#context(), amount, options);
  }

  /** Calls a contract on the appchain from the outer chain. */
  async callIn(to: string, data: string, options: bridge.CallOptions = {}): Promise<InboundMessage> {
    return bridge.callIn(await this.#context(), to, data, options);
  }

  /** Calls a contract on the outer chain from the appchain. */
  async callOut(to: string, data: string, options: bridge.CallOptions = {}): Promise<OutboundMessage> {
    return bridge.callOut(await this.#context(), to, data, options);
  }

  /** The messages that a transaction on either chain posted, with their statuses. */
  async getMessages(txHash: string): Promise<TrackedMessage[]> {
    return getMessages(await this.#context(), txHash);
  }

  /** Executes a transaction's withdrawals and calls without the node's relay, or retries its failed deliveries. */
  async claim(txHash: string): Promise<TrackedMessage[]> {
    return claim(await this.#context(), txHash);
  }

  /** Sends a deposit that could not be delivered back to the wallet that made it. */
  async refund(txHash: string, options: anchors.WaitOptions = {}): Promise<OutboundMessage> {
    return bridge.refund(await this.#context(), txHash, options);
  }

  /** The appchain's address for an asset of the outer chain. Null until its first deposit has arrived. */
  async getBridgedToken(token: string): Promise<string | null> {
    return bridge.getBridgedToken(await this.#context(), token);
  }
}
