import { ZeroAddress, formatEther } from 'ethers';
import { MAILBOX_ADDRESS } from '../../core/deployment';
import { AntennaError, invalidInput } from '../../core/errors';
import { sameAddress } from '../../core/inputs';
import { type Gateway, Gateway__factory } from '../../typechain';
import { parseGenesis } from '../chain/genesis';
import { storedGenesis } from '../chain/open-chain';
import { type Link, SETTLEMENT } from '../settlement/links';
import type { AntennaNode } from '../types';
import { mintedCoins } from './genesis';
import type { LocalMailbox } from './local-mailbox';

/** The tie between the Mailbox and one Gateway. Until the node has made it, nothing crosses in either direction. */
export class Route {
  readonly gateway: Gateway;
  private openedFor: number | undefined;

  constructor(
    readonly node: AntennaNode,
    readonly mailbox: LocalMailbox,
    readonly link: Link,
    /** Whether some link anchors to this chain, so that messages sent there can be proved. */
    private readonly isWritable: boolean,
  ) {
    this.gateway = link.remote.bind(Gateway__factory, link.options.gateway ?? '');
  }

  /** Throws if the Gateway is not fit to hold this chain's money. */
  async check(): Promise<void> {
    const { gateway, link, node } = this;
    const { contract, relayer } = this.mailbox;
    const address = gateway.target as string;
    const [ours, settlementChainId] = [await contract.relayer(), Number(await contract.settlementChainId())];
    if (relayer?.address !== ours) {
      throw invalidInput(`The Mailbox's relayer is ${ours}.`, 'Give the node that key, or have the owner replace it.');
    }

    const { chainId } = await link.remote.connect();
    if (link.name === SETTLEMENT && chainId !== settlementChainId) {
      const reason = `The genesis settles on chain ${settlementChainId}, and the endpoint serves chain ${chainId}.`;
      throw invalidInput(reason, "Check the settlement chain's rpc_url.");
    }
    const { gateway: tied } = await contract.routes(chainId);
    if (tied !== ZeroAddress && tied !== address) {
      throw invalidInput(`The Mailbox is tied to the Gateway ${tied} on chain ${chainId}.`, 'Give that one.');
    }
    const isOurs =
      (await gateway.appChainId()) === node.chain.rules.chainId &&
      (await gateway.mailbox()) === MAILBOX_ADDRESS &&
      (link.options.anchor === undefined || sameAddress(await gateway.anchor(), link.options.anchor));
    if (!isOurs) {
      throw invalidInput(
        `The Gateway ${address} belongs to another chain or anchor.`,
        'Give the one deployed with it.',
      );
    }
    // Backing never falls, so it is checked only until the tie is made.
    if (chainId === settlementChainId && tied === ZeroAddress) await this.checkBacking();
  }

  /** Makes the tie if need be, and gives the other chain's id. */
  async open(signal: AbortSignal): Promise<number> {
    if (this.openedFor !== undefined) return this.openedFor;
    await this.check();
    const [{ chainId }, { contract }] = [await this.link.remote.connect(), this.mailbox];
    const { gateway, isWritable } = await contract.routes(chainId);
    if (gateway === ZeroAddress || isWritable !== this.isWritable) {
      const call = contract.openRoute.populateTransaction(chainId, this.gateway.target, this.isWritable);
      await this.mailbox.send([{ call }], signal);
    }
    return (this.openedFor = chainId);
  }

  /** Whether this node has made the tie, or found it made. Only a sequencer looks. */
  get isOpen(): boolean {
    return this.openedFor !== undefined;
  }

  private async checkBacking(): Promise<void> {
    const minted = mintedCoins(parseGenesis(storedGenesis(this.node.chain.storage).get()));
    const backing = await this.gateway.backing();
    if (backing >= minted) return;
    const reason = `The genesis gives out ${formatEther(minted)} coins, and the Gateway backs ${formatEther(backing)}: their holders could withdraw other people's deposits.`;
    throw new AntennaError('UNBACKED_COINS', reason, {
      hint: `Run \`antenna bridge back ${this.gateway.target as string} ${formatEther(minted - backing)}\` on the settlement chain.`,
    });
  }
}
