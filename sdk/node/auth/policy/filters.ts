import { z } from 'zod';
import type { Hex } from '../../bytes';
import { limitExceeded, refused } from '../../errors';
import type { Limits } from '../../limits';
import { readableLogs } from './records';
import { type Scope, type UserCall, leading } from './scope';

const FILTERS_PER_USER = 32;

/** Each filter answers only the user who installed it, and with what that user may see when it polls. */
export function filterScopes(limits: Limits): Record<'install' | 'poll' | 'uninstall', Scope> {
  const installed = new Map<string, { owner: Hex; hasLogs: boolean; usedAt: number }>();
  const ownId = ({ params, viewer }: UserCall): string | undefined => {
    const [id] = leading(params, z.string());
    return viewer.is(installed.get(id)?.owner) ? id : undefined;
  };

  return {
    async install({ method, viewer, next }) {
      for (const [id, { usedAt }] of installed) if (Date.now() - usedAt > limits.filterIdleMs) installed.delete(id);
      const held = [...installed.values()].filter(({ owner }) => viewer.is(owner)).length;
      if (held >= FILTERS_PER_USER)
        throw limitExceeded(`too many filters: the limit is ${FILTERS_PER_USER} for a user`);

      const id = (await next()) as string;
      installed.set(id, { owner: viewer.address, hasLogs: method === 'eth_newFilter', usedAt: Date.now() });
      return id;
    },
    async poll(call) {
      const filter = installed.get(ownId(call) ?? '');
      if (!filter) throw refused('filter not found');
      filter.usedAt = Date.now();
      return filter.hasLogs ? readableLogs(call) : call.next();
    },
    uninstall: async (call) => installed.delete(ownId(call) ?? '') && call.next(),
  };
}
