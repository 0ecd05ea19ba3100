import { BlockList, isIP, isIPv6 } from 'node:net';
import { InputError } from '../tracer/trace/input-error.ts';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

const withoutBrackets = (host: string): string => host.replace(/^\[(.*)\]$/, '$1');

export const isAddress = (host: string): boolean => isIP(withoutBrackets(host)) !== 0;

export const isWildcard = (host: string): boolean =>
  host === '0.0.0.0' || withoutBrackets(host) === '::';

/** Whether a host name or address can only mean this machine. */
export function isLoopback(host: string): boolean {
  if (!isAddress(host)) return host === 'localhost' || host.endsWith('.localhost');
  const address = withoutBrackets(host);
  return loopback.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}

export const forListening = withoutBrackets;

export const forUrl = (host: string): string => (isIPv6(host) ? `[${host}]` : host.toLowerCase());

/** Turns what a user gave, such as a page's address, into what a browser sends as `Origin`. */
export function parseOrigin(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.hostname.includes('*')) {
    throw new InputError(
      `Cannot allow the origin "${text}". Give a scheme and a host, such as http://localhost:5173.`,
    );
  }
  return url;
}
