import { invalidInput } from '../../../core/errors';
import { quote } from '../../../core/text';

/** Where a login says that it comes from, or goes to. */
export interface Site {
  scheme: string | undefined;
  hostname: string;
  port: string | undefined;
}

const SITE = /^(?:([a-z][a-z0-9+.-]*):\/\/)?([\w.-]+|\[[0-9a-f:.]+\])(?::(\d{1,5}))?\/?$/;
const LOOPBACK = /^(localhost|[\w.-]+\.localhost|127(\.\d+){3}|\[::1\])$/;

export const isLoopback = ({ hostname }: Site): boolean => LOOPBACK.test(hostname);

/** Reads `[scheme://]host[:port]`. A user name is refused: `node.example@evil.example` is made to mislead. */
export function parseSite(text: string): Site | undefined {
  const [, scheme, hostname, port] = SITE.exec(text.toLowerCase()) ?? [];
  // A WebSocket is opened over HTTP, on the same port.
  return hostname === undefined ? undefined : { scheme: scheme?.replace(/^ws(s?)$/, 'http$1'), hostname, port };
}

export function siteOfUri(uri: string): Site | undefined {
  return parseSite(/^[^:/]+:\/\/[^/?#]*/.exec(uri)?.[0] ?? '');
}

export function toDomain(text: string): Site {
  const site = parseSite(text.trim());
  if (site) return site;
  throw invalidInput(`The sign-in domain ${quote(text)} is not a host.`, 'Write it as app.example.com, with no path.');
}

/** Whether an entry of `domains` covers a site. What the entry leaves out may be anything. */
export function covers(entry: Site, site: Site): boolean {
  const scheme = site.scheme ?? entry.scheme ?? 'https';
  const port = site.port ?? (scheme === 'http' ? '80' : '443');
  const isScheme = entry.scheme === undefined ? /^https?$/.test(scheme) : entry.scheme === scheme;
  return isScheme && entry.hostname === site.hostname && (entry.port ?? port) === port;
}
