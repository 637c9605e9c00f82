import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** The binary itself, because Foundry's npm launchers exit 0 when it fails. */
export function foundryBinary(tool: 'anvil' | 'cast'): string {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch;
  const file = process.platform === 'win32' ? `${tool}.exe` : tool;
  return require.resolve(`@foundry-rs/${tool}-${process.platform}-${arch}/bin/${file}`);
}

export interface RunningChain {
  url: string;
  stop: () => Promise<void>;
}

/** Starts anvil on a free loopback port. */
export async function startAnvil(args: string[] = []): Promise<RunningChain> {
  const child = spawn(foundryBinary('anvil'), ['--port', '0', ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(child, 'exit').finally(() => process.off('exit', kill));

  const url = await new Promise<string>((resolve, reject) => {
    let banner = '';
    child.stdout.on('data', function watch(chunk: Buffer) {
      banner += chunk.toString();
      const address = /Listening on (\S+)\s/.exec(banner)?.[1];
      if (address === undefined) return;
      child.stdout.off('data', watch).resume();
      resolve(`http://${address}`);
    });
    exited.then(() => reject(new Error('anvil stopped before it was ready.')), reject);
  });
  return {
    url,
    async stop() {
      kill();
      await exited;
    },
  };
}
