/** Processes that cannot be traced. They run as they would without us, and the run is told why. */
import { delimiter, join, resolve } from 'node:path';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { reportGap } from '../session/spool.ts';
import { withoutPreload } from './environment.ts';
import { usesSyncHooks } from './node-version.ts';

const otherRuntime = (name: string): string =>
  `${name} ran untraced: initrace hooks into Node's module loader, which ${name} does not have. Trace a bundle of the program instead.`;

const RESTRICTED =
  "A process ran untraced, because Node's permission model keeps initrace from its files. To trace it, pass `--allow-fs-read=* --allow-fs-write=* --allow-worker`.";

const SAME_PROCESS_COVERAGE =
  'A process ran untraced, because it reports its own test coverage, which tracing would change. Run the tests with `node --test`, each file in a process of its own.';

/** Only a command's first word, in a list of arguments or in a shell's text. */
const command = (name: string): string =>
  String.raw`(?:^|[;&|(]|\s-c\s)\s*(?:\w+=\S*\s+|exec\s+|env\s+)*["']?(?:[^\s;&|]*[\\/])?${name}(?:\.exe)?["']?(?=\s|$)`;

const WITH_VALUE = String.raw`(?:-r|-C|--require|--import|--(?:experimental-)?loader|--env-file|--allow-fs-\w+)\s+\S+`;
const NODE = String.raw`(?<![\w.-])node(?:js|\.exe)?["']?(?!\S)((?:\s+(?:${WITH_VALUE}|-\S+))*)\s*([^\s;&|]*)`;
const DENO =
  command('deno') + String.raw`\s+(?:-\S+\s+)*(?:run|test|serve|eval|bench|\S+\.[cm]?[jt]sx?)\b`;
/** `bun run test` is a script of package.json, which may well start Node. */
const BUN = command('bun') + String.raw`\s+(?:-\S+\s+)*(?:test\b|(?:run\s+)?\S+\.[cm]?[jt]sx?\b)`;

function forbidsTracing(flags: string): boolean {
  const allowsAll = (access: string): boolean =>
    new RegExp(String.raw`--allow-fs-${access}[= ]["']?\*`).test(flags);
  return (
    /--(?:experimental-)?permission\b/.test(flags) && !(allowsAll('read') && allowsAll('write'))
  );
}

/**
 * The environment in which to start a command. Under the permission model Node would refuse to read
 * our preload and stop, so that has to be seen beforehand.
 */
export function environmentToStart(
  session: Session,
  words: string[],
  env: NodeJS.ProcessEnv,
  cwd = '.',
): NodeJS.ProcessEnv {
  if (env[SESSION_VARIABLE] === undefined) return env;
  const line = words.join(' ');
  if (!/deno|bun\b|-permission/.test(`${line} ${env.NODE_OPTIONS}`)) return env;
  if (new RegExp(DENO).test(line)) reportGap(session, otherRuntime('Deno'));
  if (new RegExp(BUN).test(line)) reportGap(session, otherRuntime('Bun'));

  const inherited = [env.NODE_OPTIONS, /NODE_OPTIONS=(?:"[^"]*"|'[^']*'|\S*)/.exec(line)].join(' ');
  // What a Node program starts, as in `node wrapper.js node --permission`, passes here later.
  const isNode = /(?:^|[\\/])node(?:js|\.exe)?$/.test(words[0] ?? '');
  const starts = [...line.matchAll(new RegExp(NODE, 'g'))].slice(0, isNode ? 1 : undefined);
  const script = starts.find(([, flags]) => forbidsTracing(`${inherited} ${flags}`))?.[2];
  if (script === undefined && (starts.length > 0 || !forbidsTracing(inherited))) return env;
  reportGap(session, RESTRICTED, script ? resolve(cwd, script) : undefined);
  return {
    ...env,
    [SESSION_VARIABLE]: undefined,
    NODE_OPTIONS: withoutPreload(env.NODE_OPTIONS ?? '') || undefined,
    PATH: env.PATH?.replace(join(session.spool, 'bin') + delimiter, ''),
  };
}

/** What Node's own `spawn` and `spawnSync` hand on. */
interface SpawnOptions {
  args: string[];
  envPairs: string[];
  cwd?: string;
}

type Spawner = { spawn(options: SpawnOptions): unknown };

function syncSpawner(): Spawner {
  const { noDeprecation } = process;
  Reflect.set(process, 'noDeprecation', true);
  try {
    return (process as unknown as { binding(name: string): Spawner }).binding('spawn_sync');
  } finally {
    if (noDeprecation === undefined) Reflect.deleteProperty(process, 'noDeprecation');
    else Reflect.set(process, 'noDeprecation', noDeprecation);
  }
}

/** Passes every process that this thread starts through `environmentToStart`. */
export function guardChildProcesses(session: Session): void {
  function guard(options: SpawnOptions): void {
    const pairs = options.envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s, 2));
    const env = Object.fromEntries(pairs) as NodeJS.ProcessEnv;
    const changed = environmentToStart(session, options.args, env, options.cwd || undefined);
    if (changed === env) return;
    options.envPairs = Object.entries(changed).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${value}`,
    );
  }
  const { ChildProcess } = process.getBuiltinModule('node:child_process');
  const spawners = [ChildProcess.prototype as unknown as Spawner];
  try {
    spawners.push(syncSpawner());
  } catch {
    // The permission model has no `process.binding`.
  }
  for (const spawner of spawners) {
    spawner.spawn = new Proxy(spawner.spawn, {
      apply(target, self, args: [SpawnOptions]): unknown {
        if (Array.isArray(args[0]?.envPairs) && Array.isArray(args[0].args)) guard(args[0]);
        return Reflect.apply(target, self, args);
      },
    });
  }
}

/** Why this is not Node, if it is not. Deno may forbid even a look at the environment. */
export function whyNotNode(): string | undefined {
  const name = ['Deno', 'Bun'].find((runtime) => runtime.toLowerCase() in process.versions);
  return name && otherRuntime(name);
}

/** Why this Node process has to run untraced, if it has to. */
export function whyUntraceable(): string | undefined {
  const { execArgv, env } = process;
  const { permission } = process as { permission?: { has(scope: string): boolean } };
  const needs = ['fs.read', 'fs.write', ...(usesSyncHooks ? [] : ['worker'])];
  if (permission && !needs.every((scope) => permission.has(scope))) return RESTRICTED;
  const flags = execArgv.join(' ');
  const runsTestsItself = !execArgv.includes('--test') || /-test-isolation[= ]none/.test(flags);
  const isCovered = flags.includes('--experimental-test-coverage') && !env.NODE_TEST_CONTEXT;
  return isCovered && runsTestsItself ? SAME_PROCESS_COVERAGE : undefined;
}
