import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { InputError } from '../tracer/trace/input-error.ts';
import { HttpError } from './http-error.ts';

export const newToken = (): string => randomBytes(24).toString('base64url');

export function checkToken(token: string): void {
  if (/^[!-~]+$/.test(token)) return;
  throw new InputError(
    'A token must be one or more ASCII letters, digits or signs, with no space.',
  );
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

const matches = (offered: unknown, secret: string): boolean =>
  typeof offered === 'string' && timingSafeEqual(digest(offered), digest(secret));

/** Browsers share cookies between ports, so each server has its own name. */
const cookieName = (request: Request): string => `initrace-${request.socket.localPort}`;

function cookieOf(request: Request): string | undefined {
  const prefix = `${cookieName(request)}=`;
  return request.headers.cookie
    ?.split(/;\s*/)
    .find((cookie) => cookie.startsWith(prefix))
    ?.slice(prefix.length);
}

/** Programs send the token with each request. A browser opens `/?token=…` once, for a cookie. */
export function requireToken(token: string): RequestHandler {
  const cookie = digest(`cookie ${token}`).toString('hex');
  return (request, response, next) => {
    const inQuery = matches(request.query.token, token);
    if (inQuery && request.path === '/') {
      // Lax, so that a link from another site works. Such a site can neither read nor write.
      response.cookie(cookieName(request), cookie, { httpOnly: true, sameSite: 'lax' });
      return response.redirect(303, './');
    }
    const bearer = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (inQuery || matches(bearer, token) || matches(cookieOf(request), cookie)) return next();
    response.set('WWW-Authenticate', 'Bearer');
    throw new HttpError(
      401,
      'This server needs its token. Use the URL that `initrace serve` printed, with ?token=…, ' +
        'or send the header "Authorization: Bearer TOKEN".',
    );
  };
}
