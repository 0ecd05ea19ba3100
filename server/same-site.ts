import type { RequestHandler } from 'express';
import { isAddress, isLoopback } from './address.ts';
import { HttpError } from './http-error.ts';

export interface SiteRules {
  /** Names by which clients may reach the server, besides loopback. */
  names: string[];
  /** Whether they may also use any IP address. Another site cannot rebind one of those. */
  addresses: boolean;
  /** Pages of these origins may use the API. */
  origins: string[];
}

export function parseHost(header = ''): URL | undefined {
  const url = `http://${header}`;
  return /^[\w.:[\]-]+$/.test(header) && URL.canParse(url) ? new URL(url) : undefined;
}

/** Keeps other sites out: Host stops DNS rebinding, and Origin stops their pages' requests. */
export function sameSiteOnly({ names, addresses, origins }: SiteRules): RequestHandler {
  const isOwnName = (name: string): boolean =>
    isLoopback(name) || names.includes(name) || (addresses && isAddress(name));

  return (request, response, next) => {
    const host = parseHost(request.headers.host);
    if (!host || !isOwnName(host.hostname)) {
      throw new HttpError(
        403,
        `The host "${request.headers.host ?? ''}" is not this server's. ` +
          'If it is yours, start `initrace serve` with --allow-origin and its URL.',
      );
    }

    const { origin } = request.headers;
    response.vary('Origin');
    if (origin === undefined || origin === host.origin) return next();
    if (!origins.includes(origin)) {
      throw new HttpError(
        403,
        `The origin "${origin}" may not use this server. ` +
          'If it is yours, start `initrace serve` with --allow-origin and that origin.',
      );
    }

    response.set('Access-Control-Allow-Origin', origin);
    if (request.method !== 'OPTIONS') return next();
    response.set({
      'Access-Control-Allow-Methods': 'GET, POST, PUT, DELETE',
      'Access-Control-Allow-Headers': 'Authorization, Content-Encoding, Content-Type',
      'Access-Control-Max-Age': '600',
    });
    response.status(204).end();
  };
}
