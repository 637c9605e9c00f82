import { Wallet } from 'ethers';
import type { Logger } from 'pino';
import { MAX_ANCHOR_SPAN } from '../../appchain/history';
import { invalidInput } from '../../core/errors';
import { toAddress, toInteger, toPrivateKey } from '../../core/inputs';
import type { AntennaNode, NodeOptions } from '../types';
import { Anchoring } from './anchoring';
import type { WrittenChainOptions } from './options';
import { RemoteChain } from './remote-chain';
import { Transactor } from './transactor';

/** One entry of `settlement`, `readChains` or `writeChains`, ready for use. */
export interface Link {
  /** `settlement`, or the chain's id. */
  name: string;
  options: WrittenChainOptions;
  remote: RemoteChain;
  logger: Logger;
  /** Whether its Gateway's messages are delivered here. */
  isRead: boolean;
  anchoring: Anchoring | undefined;
  transactor: Transactor | undefined;
}

export const SETTLEMENT = 'settlement';
export const DEPLOY_AN_ANCHOR = 'Deploy one with `antenna appchain deploy`, and give its address in settlement.anchor.';

/** A follower sends nothing, whatever key it is given. */
export function sequencerWallet({ sequencerKey, follow }: NodeOptions): Wallet | undefined {
  return sequencerKey === undefined || follow ? undefined : new Wallet(toPrivateKey(sequencerKey));
}

function checkDistinct(chainIds: (number | undefined)[], list: string): void {
  const repeated = chainIds.find((id, at) => id !== undefined && chainIds.indexOf(id) !== at);
  if (repeated === undefined) return;
  throw invalidInput(`Chain ${repeated} is listed twice in settlement and ${list}.`, 'Keep one entry for it.');
}

export function openLinks(node: AntennaNode, all: NodeOptions): Link[] {
  const { readChains = [], writeChains = [] } = all;
  const wallet = sequencerWallet(all);
  const recorded = node.deployment?.settlement;
  const settlement = all.settlement && {
    ...all.settlement,
    chainId: all.settlement.chainId ?? recorded?.chainId,
    anchor: all.settlement.anchor ?? recorded?.appChainAnchor,
    gateway: all.settlement.gateway ?? recorded?.gateway,
  };
  checkDistinct([settlement?.chainId, ...readChains.map(({ chainId }) => chainId)], 'read_chains');
  checkDistinct([settlement?.chainId, ...writeChains.map(({ chainId }) => chainId)], 'write_chains');
  if (settlement?.gateway !== undefined && settlement.anchor === undefined) {
    throw invalidInput('The settlement chain has a gateway, and no anchor is given.', DEPLOY_AN_ANCHOR);
  }

  function open(name: string, given: WrittenChainOptions, isRead: boolean): Link {
    const [anchor, gateway] = [given.anchor, given.gateway].map((text) => text && toAddress(text, 'contract address'));
    if ((anchor ?? gateway) && !wallet && node.role !== 'follower') {
      const hint = 'Give it in sequencer_key_file or ANTENNA_SEQUENCER_KEY.';
      throw invalidInput("Anchoring and bridging need the sequencer's key.", hint);
    }
    toInteger(given.anchorCadence ?? 1, 'anchor cadence', 1, MAX_ANCHOR_SPAN);

    const options = { ...given, anchor, gateway };
    const [remote, logger] = [new RemoteChain(options), node.logger.child({ remote: name })];
    const transactor = wallet && new Transactor(remote, wallet, options, () => node.role === 'sequencer');
    const parts = { node, remote, transactor, name, logger };
    const anchoring = anchor ? new Anchoring(parts, { ...options, anchor }) : undefined;
    return { name, options, remote, logger, isRead, anchoring, transactor };
  }

  return [
    ...(settlement ? [open(SETTLEMENT, settlement, true)] : []),
    ...readChains.map((chain) => open(String(chain.chainId), chain, true)),
    ...writeChains.map((chain) => open(String(chain.chainId), chain, false)),
  ];
}
