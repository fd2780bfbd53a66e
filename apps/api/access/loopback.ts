import type { IncomingHttpHeaders } from 'node:http';

import ipaddr from 'ipaddr.js';

/** By spelling alone: any other name could be pointed at another address at any time. */
export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[(.*)\]$/, '$1');
  if (bare.toLowerCase() === 'localhost') return true;
  return ipaddr.isValid(bare) && ipaddr.process(bare).range() === 'loopback';
}

/**
 * The header that shows a request to come from a foreign web page, if one does. Without keys, any page in the
 * user's browser could otherwise use the service: by posting to it (Origin), or by pointing its own name at
 * 127.0.0.1 (Host). The port in Host is free, since a tunnel changes it, but a page on another port is foreign.
 */
export function foreignHeader({ host, origin }: IncomingHttpHeaders): 'Host' | 'Origin' | null {
  const port = loopbackPort(host ?? 'localhost');
  if (port === null) return 'Host';
  if (origin === undefined) return null;
  return loopbackPort(/^https?:\/\/(.*)$/.exec(origin)?.[1] ?? '') === port ? null : 'Origin';
}

function loopbackPort(authority: string): string | null {
  const [, host, port = ''] = /^(\[[\da-f:.]+\]|[\w.-]+)(?::(\d+))?$/i.exec(authority) ?? [];
  return host && isLoopback(host) ? port : null;
}
