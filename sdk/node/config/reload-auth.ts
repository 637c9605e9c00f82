import { unwatchFile, watchFile } from 'node:fs';
import { createLock } from '../../core/async';
import { invalidInput, messageOf } from '../../core/errors';
import type { NodeOptions, NodeService } from '../types';

const POLL_MS = 500;

/** Applies the `auth` settings, and a first deployment record, whenever the config file changes and on SIGHUP. */
export function reloadAuth(file: string, load: () => Promise<NodeOptions>): NodeService {
  return (node) => {
    const { auth, logger } = node;
    if (!auth) return undefined;
    const reloads = createLock();
    const apply = async (): Promise<void> => {
      const { auth: options, deployment } = await load();
      if (!options) throw invalidInput('The config has no auth any more.', 'Restart the node to make it public.');
      auth.update(options);
      // A private node's contracts are deployed through it, so it cannot have had their record at its first start.
      if (deployment?.chainId === node.chain.rules.config.chainId) node.deployment ??= deployment;
      logger.info('auth settings reloaded');
    };
    const reload = (): void =>
      void reloads(apply).catch((error: unknown) => logger.error(`auth settings kept: ${messageOf(error)}`));

    // Polling follows a file that is replaced, as editors and secret mounts do.
    watchFile(file, { interval: POLL_MS, persistent: false }, reload);
    process.on('SIGHUP', reload);
    return {
      name: 'auth',
      stop() {
        unwatchFile(file, reload);
        process.off('SIGHUP', reload);
      },
    };
  };
}
