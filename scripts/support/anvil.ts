import { type Server, startServer } from './programs';

/** The binary itself, because Foundry's npm launchers exit 0 when it fails. */
export function foundryBinary(tool: 'anvil' | 'cast'): string {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch;
  const file = process.platform === 'win32' ? `${tool}.exe` : tool;
  return require.resolve(`@foundry-rs/${tool}-${process.platform}-${arch}/bin/${file}`);
}

/** Starts anvil on a free loopback port. */
export function startAnvil(args: string[] = []): Promise<Server> {
  return startServer(foundryBinary('anvil'), ['--port', '0', ...args]);
}
