import { MAILBOX_ADDRESS } from '../../core/deployment';
import { AntennaError, invalidInput } from '../../core/errors';
import { sleep } from '../../core/time';
import { Bridge } from '../bridge/bridge';
import { LocalMailbox } from '../bridge/local-mailbox';
import type { AntennaNode, NodeOptions, RunningService } from '../types';
import { anchorHealth, measureAnchors } from './anchor-metrics';
import type { Anchoring } from './anchoring';
import { DEPLOY_AN_ANCHOR, type Link, SETTLEMENT, openLinks, sequencerWallet } from './links';
import { anchorMethods } from './methods';

const CHECK_MS = 5000;
/** What only the operator can put right. */
const SETUP_FAULTS = ['INVALID_INPUT', 'WRONG_CHAIN', 'NO_CONTRACT', 'UNBACKED_COINS'];

export interface CrossChain {
  anchoring: Anchoring | undefined;
  mailbox: LocalMailbox | undefined;
  services: RunningService[];
}

/** Refuses a wrong set-up at the start if the other chains answer. If they do not, the workers make the same checks. */
async function checkEarly(checks: Promise<unknown>[]): Promise<void> {
  const done = new AbortController();
  const checked = checks.map((check) =>
    check.catch((error: unknown) => {
      if (error instanceof AntennaError && SETUP_FAULTS.includes(error.code)) throw error;
    }),
  );
  await Promise.race([Promise.all(checked), sleep(CHECK_MS, done.signal)]).finally(() => done.abort());
}

function serveAnchors(node: AntennaNode, options: NodeOptions, links: Link[]): RunningService[] {
  const byChain = new Map(links.flatMap(({ name, anchoring }) => (anchoring ? [[name, anchoring]] : [])));
  const [first, ...others] = byChain.values();
  if (!first) return [];
  for (const method of anchorMethods(node, options, [first, ...others])) node.rpc.register(method);
  measureAnchors(node.metrics, byChain);
  return [...byChain].map(([name, anchoring]) => ({
    name: name === SETTLEMENT ? 'anchoring' : `anchoring ${name}`,
    health: () => anchorHealth(anchoring),
    start: () => anchoring.worker.start(),
    stop: () => anchoring.worker.stop(),
  }));
}

/** A node that is told how to anchor, but not where, still runs. It says so, and calls no block safe or finalized. */
function awaitAnchor(node: AntennaNode, settlement: Link | undefined): RunningService[] {
  if (!settlement || settlement.anchoring) return [];
  const { anchorCadence, anchorIntervalSeconds, anchorMaxWaitSeconds } = settlement.options;
  if ((anchorCadence ?? anchorIntervalSeconds ?? anchorMaxWaitSeconds) === undefined) return [];

  const problem = 'no anchor is given';
  node.logger.warn(`Nothing is anchored: ${problem}. ${DEPLOY_AN_ANCHOR}`);
  node.chain.finality = { safe: () => 0, finalized: () => 0 };
  return [{ name: 'anchoring', health: () => ({ ok: true, verified: 0, finalized: 0, problem }) }];
}

/** Makes the tags follow the anchors, and adds the settlement contracts to the deployment record. */
function settleOn(node: AntennaNode, anchoring: Anchoring, gateway: string | undefined): void {
  node.chain.finality = { safe: () => anchoring.status().verified, finalized: () => anchoring.status().finalized };
  node.rpc.override({
    name: 'antenna_deployment',
    handler() {
      const { chainId, address: appChainAnchor } = anchoring.status().contract;
      const settlement = chainId === null ? undefined : { chainId, appChainAnchor, gateway };
      return node.deployment && { ...node.deployment, mailbox: gateway && MAILBOX_ADDRESS, settlement };
    },
  });
}

/** Sets up anchoring and the bridge, as far as the options and the genesis call for them. */
export async function startCrossChain(node: AntennaNode, options: NodeOptions): Promise<CrossChain> {
  const links = openLinks(node, options);
  const close = (): void => links.forEach(({ remote }) => remote.close());
  try {
    if (node.chain.fork && links.some(({ anchoring }) => anchoring)) {
      throw invalidInput('A fork cannot be anchored.', 'Leave out either fork or the anchor.');
    }
    const mailbox = await LocalMailbox.open(node, sequencerWallet(options));
    const gated = links.filter((link) => link.options.gateway !== undefined);
    if (!mailbox && gated.length > 0) {
      const hint = 'Start a new chain from the genesis that `antenna bridge genesis` writes, or leave the gateway out.';
      throw invalidInput("A gateway is given, and this chain's genesis has no Mailbox.", hint);
    }
    const bridge = mailbox && new Bridge(node, mailbox, gated);
    await checkEarly([...links.flatMap(({ anchoring }) => anchoring?.check() ?? []), ...(bridge?.checks() ?? [])]);

    const settlement = links.find(({ name }) => name === SETTLEMENT);
    if (settlement?.anchoring) settleOn(node, settlement.anchoring, settlement.options.gateway);
    const services = [
      ...awaitAnchor(node, settlement),
      ...serveAnchors(node, options, links),
      ...(bridge?.services() ?? []),
    ];
    // It is last, so it stops first: it tells every worker to stop, and then cuts off what they are waiting for.
    const stop = async (): Promise<void> => {
      const stopped = services.map(async (service) => service.stop?.());
      close();
      await Promise.all(stopped);
    };
    return { anchoring: settlement?.anchoring, mailbox, services: [...services, { name: 'links', stop }] };
  } catch (error) {
    close();
    throw error;
  }
}
