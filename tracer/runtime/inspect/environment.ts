/** Any variable may hold a secret, whatever it is called. Only those that are short or well known do not. */
import {
  contains,
  forEach,
  isObject,
  ownKeys,
  SafeMap,
  some,
  split,
  toLowerCase,
} from '../builtins.ts';
import type { KnownSecrets } from './known-secrets.ts';
import { ownValue } from './peek.ts';
import { isProxy } from './proxies.ts';
import { isOneOf } from './secret-names.ts';

const SHORTEST_SECRET = 8;

/** What systems, shells, package managers, test runners and CI set. `^` and `$` stand for a name's ends. */
const HARMLESS_NAMES = split(
  '^_$ ^path$ ^pathext$ ^manpath$ ^home$ ^pwd$ ^oldpwd$ ^init_cwd$ ^shell$ ^user$ ^username$ ^logname$ ' +
    '^hostname$ ^tmp$ ^temp$ ^tmpdir$ ^lang$ ^language$ ^lc_ ^tz$ ^term$ ^term_program ^colorterm$ ' +
    '^editor$ ^visual$ ^pager$ ^xdg_ ^os$ ^comspec$ ^systemroot$ ^windir$ ^userprofile$ ^appdata$ ' +
    '^localappdata$ ^programfiles ^node$ ^node_env$ ^node_options$ ^node_path$ ^node_test_ ^initrace_ ' +
    '^npm_package_ ^npm_lifecycle_event$ ^npm_command$ ^npm_execpath$ ^npm_node_execpath$ ' +
    '^npm_config_user_agent$ ^npm_config_local_prefix$ ^vitest_ ^jest_ ^log_level$ ^region$ _region$ ' +
    '^github_workspace$ ^github_repository ^github_workflow ^github_job$ ^github_ref ^github_event_name$',
  ' ',
);
const HARMLESS_VALUES = split('development production undefined localhost 127.0.0.1 disabled', ' ');

/** Deno asks the user before it shows a variable. */
const { process } = ('Deno' in globalThis ? {} : globalThis) as { process?: { env?: object } };
const seen = new SafeMap<string, { value: string; isHarmless: boolean }>();

/** Reading a variable is slow, so unless `isThorough`, a harmless one is read only once. */
export function learnEnvironment(secrets: KnownSecrets, isThorough: boolean): void {
  const variables = ownValue(process, 'env');
  if (!isObject(variables) || isProxy(variables)) return;
  forEach(ownKeys(variables), (name) => {
    if (typeof name !== 'string') return;
    const earlier = seen.get(name);
    if (earlier?.isHarmless && !isThorough) return;
    const value = ownValue(variables, name);
    if (typeof value !== 'string' || earlier?.value === value) return;
    const marked = `^${toLowerCase(name)}$`;
    const isHarmless = some(HARMLESS_NAMES, (part) => contains(marked, part));
    seen.set(name, { value, isHarmless });
    secrets.learn(value, name === 'PWD' ? undefined : name, true);
    if (!isHarmless && value.length >= SHORTEST_SECRET && !isOneOf(value, HARMLESS_VALUES))
      secrets.add(value, true);
  });
}
