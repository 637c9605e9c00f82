import { once } from 'node:events';
import { type AddressInfo, isIPv6, type Server } from 'node:net';
import { AntennaError, messageOf } from '../../core/errors';

/** Returns the URL that reaches the server from this machine. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const taken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = taken
      ? `Port ${port} on ${host} is in use.`
      : `Cannot listen on ${host}:${port}: ${messageOf(cause)}.`;
    const hint = taken ? 'Stop what is using it, or choose another port.' : 'Choose another host or port.';
    throw new AntennaError(taken ? 'PORT_IN_USE' : 'LISTEN_FAILED', reason, { hint, cause });
  }
  const bound = server.address() as AddressInfo;
  const address = ['0.0.0.0', '::'].includes(bound.address) ? '127.0.0.1' : bound.address;
  return `http://${isIPv6(address) ? `[${address}]` : address}:${bound.port}`;
}
