import { unwatchFile, watchFile } from 'node:fs';
import { invalidInput, messageOf } from '../../core/errors';
import { Queue } from '../pacing';
import type { NodeOptions, NodeService } from '../types';

const POLL_MS = 500;

/** Applies the `auth` settings again whenever the config file changes, and on SIGHUP. */
export function reloadAuth(file: string, load: () => Promise<NodeOptions>): NodeService {
  return ({ auth, logger }) => {
    if (!auth) return undefined;
    const reloads = new Queue();
    const apply = async (): Promise<void> => {
      const options = (await load()).auth;
      if (!options) throw invalidInput('The config has no auth any more.', 'Restart the node to make it public.');
      auth.update(options);
      logger.info('auth settings reloaded');
    };
    const reload = (): void =>
      void reloads.run(apply).catch((error: unknown) => logger.error(`auth settings kept: ${messageOf(error)}`));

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
