/** The variables that make a Node process, and those that it starts, join a session. */
import { delimiter, join } from 'node:path';
import { ownFolder } from '../project/paths.ts';
import { keepVariables, variable, VARIABLES } from '../project/variables.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { SPOOL_PREFIX } from '../session/spool.ts';

type Environment = NodeJS.ProcessEnv;

/** Set where the program chose the whole environment, as in `fork(file, { env: { PORT } })`. */
export const HIDE_VARIABLE = 'INITRACE_HIDE';

export const preloadPath = (): string => join(ownFolder(), 'tracer/hosts/node/preload.cjs');
export const preloadOption = (): string => `--require "${preloadPath().replace(/["\\]/g, '\\$&')}"`;

/** The option by which Yarn Plug'n'Play makes packages readable, and ours may be among them. */
const PNP_OPTION = /(?:--require|-r)[ =](?:"[^"]*\.pnp\.c?js"|\S*\.pnp\.c?js(?!\S))/;

export const withoutPreload = (nodeOptions = ''): string =>
  nodeOptions.replace(preloadOption(), '').trim();

/** Takes out the folders of node-shim.ts. */
export const withoutShim = (path: string): string =>
  path
    .split(delimiter)
    .filter((folder) => !(folder.includes(SPOOL_PREFIX) && /\/shim-\w+$/.test(folder)))
    .join(delimiter);

/** Before the others, so that they are traced, and other compilers come after instrumenting. */
function withPreload(nodeOptions = ''): string {
  const others = withoutPreload(nodeOptions);
  const pnp = PNP_OPTION.exec(others)?.[0] ?? '';
  return [pnp, preloadOption(), others.replace(pnp, '').trim()].filter(Boolean).join(' ');
}

export const environmentFor = (session: Session): Record<string, string> => ({
  [SESSION_VARIABLE]: JSON.stringify(session),
  NODE_OPTIONS: withPreload(process.env.NODE_OPTIONS),
});

/** Puts back what the program has left out of an environment. */
export function rejoined(env: Environment): Environment {
  const joined = { ...env };
  if (!env.NODE_OPTIONS?.includes(preloadOption()))
    joined.NODE_OPTIONS = withPreload(env.NODE_OPTIONS);
  if (env[SESSION_VARIABLE] !== undefined) return joined;
  const added = VARIABLES.filter((name) => !(name in env) && variable(name) !== undefined);
  for (const name of added) joined[name] = variable(name);
  return { ...joined, [HIDE_VARIABLE]: added.join() };
}

/** Lets the program find the environment that it was meant to get. */
export function restoreEnvironment(): void {
  keepVariables();
  const { env } = process;
  if (env.PATH?.includes(SPOOL_PREFIX)) env.PATH = withoutShim(env.PATH);
  const added = env[HIDE_VARIABLE];
  if (added === undefined) return;
  env.NODE_OPTIONS = withoutPreload(env.NODE_OPTIONS);
  if (!env.NODE_OPTIONS) delete env.NODE_OPTIONS;
  for (const name of [HIDE_VARIABLE, ...added.split(',')]) delete env[name];
}
