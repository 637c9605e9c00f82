import { Gauge } from 'prom-client';
import type { OutboundMessage, PostedMessage } from '../../appchain/types';
import { MAILBOX_ADDRESS } from '../../core/deployment';
import { type Link, SETTLEMENT } from '../settlement/links';
import type { AntennaNode, RunningService } from '../types';
import { Inbound } from './inbound';
import type { LocalMailbox } from './local-mailbox';
import { MAILBOX_RULES, bridgeMethods, messageRoute } from './methods';
import { Outbound } from './outbound';
import { Route } from './route';

/** Everything between the Mailbox and the Gateways. */
export class Bridge {
  private readonly routes: Route[];
  /** By the name of the link. */
  private readonly inbound = new Map<string, Inbound>();
  private readonly outbound = new Map<string, Outbound>();

  constructor(
    private readonly node: AntennaNode,
    private readonly mailbox: LocalMailbox,
    links: Link[],
  ) {
    const isWritable = (name: string): boolean => links.some((link) => link.name === name && link.anchoring);
    this.routes = links.map((link) => new Route(node, mailbox, link, isWritable(link.name)));
    for (const route of this.routes) {
      const { name, isRead, anchoring } = route.link;
      const isHalted = (): boolean => this.inbound.get(name)?.isHalted ?? false;
      if (isRead) this.inbound.set(name, new Inbound(route));
      if (anchoring) this.outbound.set(name, new Outbound(route, anchoring, isHalted));
    }
  }

  /** A standby's copy of the Mailbox may be old, so it makes these checks when it takes over. */
  checks(): Promise<void>[] {
    return this.node.role === 'sequencer' ? this.routes.map((route) => route.check()) : [];
  }

  services(): RunningService[] {
    const { node, mailbox } = this;
    for (const method of bridgeMethods(node, mailbox, (posted) => this.track(posted))) node.rpc.register(method);
    node.use(messageRoute(node));
    node.auth?.allow(MAILBOX_ADDRESS, MAILBOX_RULES);
    this.measure('waiting', 'Confirmed messages that are not delivered yet.', ({ waiting }) => waiting);
    this.measure('halted', 'Whether a deep reorg has halted ingestion.', ({ isHalted }) => Number(isHalted));

    return [...new Set(this.routes.map(({ link }) => link.name))].map((name) => {
      const [inbound, outbound] = [this.inbound.get(name), this.outbound.get(name)];
      const workers = [inbound?.worker ?? [], outbound?.worker ?? []].flat();
      return {
        name: name === SETTLEMENT ? 'bridge' : `bridge ${name}`,
        health: () => ({
          ok: !inbound?.isHalted,
          ...(node.role === 'sequencer' && {
            open: this.routes.some((route) => route.link.name === name && route.isOpen),
          }),
          halted: inbound?.isHalted ?? false,
          waiting: inbound?.waiting ?? 0,
          problem: workers.find(({ problem }) => problem)?.problem ?? null,
        }),
        start: () => workers.forEach((worker) => worker.start()),
        async stop() {
          await Promise.all(workers.map((worker) => worker.stop()));
        },
      };
    });
  }

  private async track(posted: PostedMessage): Promise<OutboundMessage> {
    for (const outbound of this.outbound.values()) {
      const { remote } = outbound.route.link;
      const chainId = remote.chainId ?? (await remote.connect()).chainId;
      if (chainId === posted.message.targetChainId) return outbound.track(posted);
    }
    const notRelayed = 'this node has no endpoint for that chain';
    return { ...posted, direction: 'out', status: 'Posted', claimableAt: null, notRelayed };
  }

  private measure(name: string, help: string, read: (inbound: Inbound) => number): void {
    const gauge: Gauge = new Gauge({
      name: `antenna_bridge_${name}`,
      help,
      labelNames: ['chain'],
      registers: [this.node.metrics],
      collect: () => this.inbound.forEach((inbound, chain) => gauge.set({ chain }, read(inbound))),
    });
  }
}
