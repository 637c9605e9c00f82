import { Gauge, type Registry } from 'prom-client';
import type { HealthCheck } from '../health';
import type { Anchoring } from './anchoring';

const GAUGES: [name: string, help: string, read: (anchoring: Anchoring) => number][] = [
  ['verified_block', 'The highest block under an anchor that matches.', (each) => each.status().verified],
  ['finalized_block', 'The highest block whose anchor has reached the offset.', (each) => each.status().finalized],
  ['lag_blocks', 'Blocks that no anchor covers.', (each) => each.status().lag],
  ['lag_seconds', 'The age of the oldest block that no anchor covers.', (each) => each.lagSeconds()],
  ['mismatch', 'Whether an anchor contradicts this node.', (each) => Number(each.status().mismatch !== null)],
  ['failing', 'Whether the last round failed.', (each) => Number(each.status().problem !== null)],
];

export function measureAnchors(registry: Registry, byChain: ReadonlyMap<string, Anchoring>): void {
  for (const [name, help, read] of GAUGES) {
    const gauge: Gauge = new Gauge({
      name: `antenna_anchor_${name}`,
      help,
      labelNames: ['chain'],
      registers: [registry],
      collect: () => byChain.forEach((anchoring, chain) => gauge.set({ chain }, read(anchoring))),
    });
  }
}

/** An outage elsewhere is no reason to take this node out of service, so only a mismatch makes it unhealthy. */
export function anchorHealth(anchoring: Anchoring): HealthCheck {
  const { verified, finalized, lag, mismatch, problem } = anchoring.status();
  return { ok: !mismatch, verified, finalized, lag, lagSeconds: anchoring.lagSeconds(), mismatch, problem };
}
