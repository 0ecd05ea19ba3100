import { join } from 'node:path';
import { ownFolder } from '../project/paths.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';

export function preloadOption(): string {
  const preload = join(ownFolder(), 'tracer/hosts/node/preload.cjs');
  return `--require "${preload.replace(/["\\]/g, '\\$&')}"`;
}

/** The option by which Yarn Plug'n'Play makes packages readable, and ours may be among them. */
const PNP_OPTION = /(?:--require|-r)[ =](?:"[^"]*\.pnp\.c?js"|\S*\.pnp\.c?js(?!\S))/;

export const withoutPreload = (nodeOptions: string): string =>
  nodeOptions.replace(preloadOption(), '').trim();

/** The variables that make a Node process, and those that it starts, join the session. */
export function environmentFor(session: Session): Record<string, string> {
  const others = withoutPreload(process.env.NODE_OPTIONS ?? '');
  const pnp = PNP_OPTION.exec(others)?.[0] ?? '';
  // Before the others, so that they are traced, and other compilers come after instrumenting.
  const options = [pnp, preloadOption(), others.replace(pnp, '').trim()];
  return {
    [SESSION_VARIABLE]: JSON.stringify(session),
    NODE_OPTIONS: options.filter(Boolean).join(' '),
  };
}
