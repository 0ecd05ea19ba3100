import { join } from 'node:path';
import { ownFolder } from '../shared/paths.ts';
import { SESSION_VARIABLE, type Session } from '../shared/session.ts';

export function preloadOption(): string {
  const preload = join(ownFolder(), 'tracer/hosts/node/preload.cjs');
  return `--require "${preload.replace(/["\\]/g, '\\$&')}"`;
}

/** The variables that make a Node process, and those that it starts, join the session. */
export function environmentFor(session: Session): Record<string, string> {
  const option = preloadOption();
  // First, so that other preloads are traced, and other compilers come after instrumenting.
  const others = (process.env.NODE_OPTIONS ?? '').replace(option, '').trim();
  return {
    [SESSION_VARIABLE]: JSON.stringify(session),
    NODE_OPTIONS: `${option} ${others}`.trim(),
  };
}
