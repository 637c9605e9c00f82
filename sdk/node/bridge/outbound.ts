import type { OutboundMessage, PostedMessage } from '../../appchain/types';
import { RevertError } from '../../chain/reverts';
import { chainTime } from '../../chain/rpc';
import { refusedWith } from '../../chain/rpc-error';
import { lazy } from '../../core/async';
import { AntennaError, hasCode } from '../../core/errors';
import type { Anchoring } from '../settlement/anchoring';
import type { Transactor } from '../settlement/transactor';
import { StoredValue } from '../storage/stored-value';
import { Worker } from '../worker';
import type { Route } from './route';

const DEFAULT_GAS_CAP = 500_000;
/** Relaying is free to users, so it stops before it can spend what about a hundred anchors need. */
const RESERVED_GAS = 20_000_000n;
/** Refusals that say nothing against the message. */
const PASSING = ['ENFORCED_PAUSE', 'CHALLENGE_DELAY_ACTIVE', 'BLOCK_NOT_ANCHORED', 'ALREADY_EXECUTED'] as const;

/** Tracks the messages to one Gateway, and relays them in order. One that cannot be relayed is left to be claimed. */
export class Outbound {
  readonly worker: Worker;
  private readonly gasCap: number;
  private readonly challengeDelay: () => Promise<number>;
  /** Every message below this nonce was passed over, or was executed beyond a reorg. */
  private readonly retired: StoredValue<number>;
  private next: number;

  constructor(
    readonly route: Route,
    private readonly anchoring: Anchoring,
    private readonly isHalted: () => boolean,
  ) {
    const { remote, logger, options, name } = route.link;
    this.gasCap = options.relayGasCap ?? DEFAULT_GAS_CAP;
    this.challengeDelay = lazy(async () => Number(await anchoring.contract.challengeDelay()));
    this.retired = new StoredValue(route.node.chain.storage, `relay/${name}`);
    this.next = this.retired.get() ?? 0;
    this.worker = new Worker((signal) => this.step(signal), remote.pollMs, logger.child({ worker: 'relay' }));
  }

  async track(posted: PostedMessage): Promise<OutboundMessage> {
    const notRelayed = this.gasCap === 0 ? 'relaying is off' : (this.passedOver(posted).get() ?? null);
    const tracked = { ...posted, direction: 'out', notRelayed } as const;
    const anchor = this.anchoring.get(posted.blockNumber);
    if (anchor?.status !== 'Confirmed') return { ...tracked, status: 'Posted', claimableAt: null };

    const claimableAt = anchor.timestamp + (await this.challengeDelay());
    if (await this.route.gateway.isExecuted(posted.id)) return { ...tracked, status: 'Executed', claimableAt };
    const now = await chainTime((await this.route.link.remote.connect()).rpc);
    return { ...tracked, status: now >= claimableAt ? 'Claimable' : 'Anchored', claimableAt };
  }

  private passedOver({ id }: PostedMessage): StoredValue<string> {
    return new StoredValue(this.route.node.chain.storage, `relay/passed-over/${id}`);
  }

  private async step(signal: AbortSignal): Promise<boolean> {
    const { node, mailbox, gateway, link } = this.route;
    if (node.role !== 'sequencer' || !link.transactor) return false;
    const chainId = await this.route.open(signal);
    if (this.gasCap === 0 || this.isHalted()) return false;
    await this.retire(chainId);

    const posted = await mailbox.outbound(chainId, this.next);
    if (!posted) return false;
    const { status, notRelayed } = await this.track(posted);
    if (status === 'Executed' || notRelayed !== null) this.next++;
    else if (status === 'Claimable' && !(await gateway.paused())) await this.relay(posted, link.transactor, signal);
    else return false;
    return true;
  }

  /** Goes back to a message whose execution a reorg has undone. */
  private async retire(chainId: number): Promise<void> {
    const { mailbox, gateway, link } = this.route;
    for (let nonce = this.retired.get() ?? 0; nonce < this.next; nonce++) {
      const posted = (await mailbox.outbound(chainId, nonce)) as PostedMessage;
      if (this.passedOver(posted).get() === undefined) {
        if (!(await gateway.isExecuted(posted.id))) return void (this.next = nonce);
        const blockTag = await link.remote.confirmedBlock();
        if (!(await gateway.isExecuted(posted.id, { blockTag }).catch(() => false))) return;
      }
      await this.retired.set(nonce + 1);
    }
  }

  private async relay(posted: PostedMessage, transactor: Transactor, signal: AbortSignal): Promise<void> {
    const { mailbox, gateway } = this.route;
    await this.checkReserve(transactor.wallet.address);
    const proof = mailbox.prove(posted.id, this.anchoring.get(posted.blockNumber)?.blockNumber ?? posted.blockNumber);
    const call = await gateway.execute.populateTransaction(posted.message, proof);
    try {
      const outcome = await transactor.send(call, { signal, gasCap: this.gasCap });
      if (outcome?.succeeded === false) await this.passedOver(posted).set(`it failed in ${outcome.txHash}`);
    } catch (error) {
      const reason = whyNotRelayed(error);
      if (reason === undefined) throw error;
      await this.passedOver(posted).set(reason);
    }
  }

  private async checkReserve(address: string): Promise<void> {
    const { rpc } = await this.route.link.remote.connect();
    const [balance, price] = await Promise.all([rpc('eth_getBalance', address, 'latest'), rpc('eth_gasPrice')]);
    if (BigInt(balance) >= RESERVED_GAS * BigInt(price)) return;
    throw new AntennaError('RELAY_FUNDS_LOW', `What ${address} has left is kept for anchors.`, {
      hint: 'Fund it, and relaying goes on.',
    });
  }
}

function whyNotRelayed(error: unknown): string | undefined {
  if (hasCode(error, 'GAS_CAP')) return error.reason;
  if (refusedWith(error, /gas required exceeds|out of gas/i)) return 'it runs out of gas';
  const isRefusal = error instanceof RevertError && !(PASSING as readonly string[]).includes(error.code);
  return isRefusal ? `it fails with ${error.code}` : undefined;
}
