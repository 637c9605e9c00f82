import { toBeHex } from 'ethers';
import { MESSAGE_POSTED, postedIn } from '../../appchain/messages';
import type { BridgeMessage, PostedMessage } from '../../appchain/types';
import { AntennaError, hasCode } from '../../core/errors';
import { Worker } from '../worker';
import type { Route } from './route';

interface Lane {
  count: bigint;
  lastId: string;
}

const FETCHED_AT_ONCE = 256;
const SENT_AT_ONCE = 16;
/** How far below the last block that had nothing new a search may go. */
const SEARCH_MARGIN = 256;

/**
 * Delivers one Gateway's messages. It stores nothing: the Mailbox says which is next, and refuses any other, so a
 * restart or a failover can neither skip one nor repeat one. A follower only checks what was delivered.
 */
export class Inbound {
  readonly worker: Worker;
  /** True while the Gateway's history lacks a message that was delivered. */
  isHalted = false;
  /** Confirmed on the other chain, and not delivered yet. */
  waiting = 0;
  private quietUpTo = 0;

  constructor(private readonly route: Route) {
    const { remote, logger } = route.link;
    this.worker = new Worker((signal) => this.step(signal), remote.pollMs, logger.child({ worker: 'inbound' }));
  }

  private async step(signal: AbortSignal): Promise<boolean> {
    const { node, mailbox, gateway, link } = this.route;
    if (node.role === 'standby') return false;
    const isSequencer = node.role === 'sequencer';
    const chainId = isSequencer ? await this.route.open(signal) : (await link.remote.connect()).chainId;
    const delivered: Lane = await mailbox.contract.received(chainId);
    const confirmed = await link.remote.confirmedBlock();
    const count = await this.countAt(confirmed);
    this.waiting = Math.max(0, Number(count - delivered.count));

    if (this.waiting === 0) {
      // An endpoint's idea of the confirmed block may lag, so the verdict comes from its newest.
      const newest: Lane = await gateway.posted();
      if (newest.count <= delivered.count) this.halt(newest.lastId !== delivered.lastId, delivered);
      this.quietUpTo = confirmed;
      return false;
    }
    const length = isSequencer ? Math.min(this.waiting, FETCHED_AT_ONCE) : 1;
    const messages = await this.fetch(Number(delivered.count), length, confirmed);
    this.halt(messages[0]?.previousId !== delivered.lastId, delivered);
    if (this.isHalted || !isSequencer) return false;

    while (messages.length > 0) {
      const batch = messages.splice(0, SENT_AT_ONCE).map(async (message) => {
        const isAllowed = await this.isAllowed(message);
        return { message, call: mailbox.contract.deliver.populateTransaction(message, isAllowed) };
      });
      await mailbox.send(await Promise.all(batch), signal);
    }
    return true;
  }

  private async countAt(blockTag: number): Promise<bigint> {
    try {
      return (await this.route.gateway.posted({ blockTag })).count;
    } catch (error) {
      // That far back, it may not have been deployed.
      if (hasCode(error, 'NO_CONTRACT')) return 0n;
      throw error;
    }
  }

  private halt(isContradicted: boolean, { count }: Lane): void {
    if (isContradicted && !this.isHalted) {
      const text =
        'the Gateway lacks a delivered message, as after a reorg deeper than block_offset: see docs/bridge.md';
      this.route.link.logger.error({ delivered: Number(count) }, text);
    }
    this.isHalted = isContradicted;
  }

  /** Searches backwards, since what is missing is almost always recent. */
  private async fetch(first: number, length: number, confirmed: number): Promise<BridgeMessage[]> {
    const { logs } = await this.route.link.remote.connect();
    const address = this.route.gateway.target as string;
    const nonces = Array.from({ length }, (_, offset) => toBeHex(first + offset, 32));
    const filter = { address, topics: [MESSAGE_POSTED, null, null, nonces] };
    const floor = Math.max(0, this.quietUpTo - SEARCH_MARGIN);

    let found: PostedMessage[] = [];
    for (let to = confirmed; to >= floor && found[0]?.message.nonce !== first;) {
      const window = await logs.window(filter, floor, to, 'newest');
      found = [...postedIn(window.logs, address), ...found];
      to = window.fromBlock - 1;
    }
    if (found.length === length) return found.map(({ message }) => message);
    this.quietUpTo = floor;
    throw new AntennaError('LOGS_MISSING', `The endpoint lacks the logs of the Gateway's messages from ${first} on.`, {
      hint: 'If this lasts, use another endpoint.',
      retryable: true,
    });
  }

  /** On a private node, a message may run only what a user may. Minting a token runs nobody's code. */
  private async isAllowed({ amount, token, recipient, data, sourceChainId }: BridgeMessage): Promise<boolean> {
    const { node, mailbox } = this.route;
    if (!node.auth) return true;
    const executor = node.auth.viewer(await mailbox.contract.executor());
    if (amount === '0') return executor.mayCall(recipient, data);
    const isCoin = BigInt(token) === 0n && sourceChainId === Number(await mailbox.contract.settlementChainId());
    return !isCoin || executor.mayCall(recipient);
  }
}
