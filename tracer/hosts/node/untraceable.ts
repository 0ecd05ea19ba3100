/** Processes that cannot be traced. They run as they would without us, and the run is told why. */
import { resolve } from 'node:path';
import { readFileSync, statSync } from '../project/files.ts';
import type { Session } from '../session/session.ts';
import { reportGap, succeeds } from '../session/spool.ts';
import { usesSyncHooks } from './node-version.ts';

const otherRuntime = (name: string): string =>
  `${name} ran untraced: initrace hooks into Node's module loader, which ${name} does not have. Trace a bundle of the program instead.`;

export const RESTRICTED =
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

export const isNode = (file: string): boolean => /(?:^|[\\/])node(?:js|\.exe)?$/.test(file);

/**
 * Tells the run of a command that cannot be traced. Returns whether it may get our preload: under
 * the permission model Node would refuse to read that, and stop.
 */
export function checkCommand(
  session: Session,
  words: string[],
  env: NodeJS.ProcessEnv,
  cwd: string,
): boolean {
  const line = words.join(' ');
  if (!/deno|bun\b|-permission/.test(`${line} ${env.NODE_OPTIONS}`)) return true;
  if (new RegExp(DENO).test(line)) reportGap(session, otherRuntime('Deno'));
  if (new RegExp(BUN).test(line)) reportGap(session, otherRuntime('Bun'));

  const inherited = [env.NODE_OPTIONS, /NODE_OPTIONS=(?:"[^"]*"|'[^']*'|\S*)/.exec(line)].join(' ');
  // What a Node program starts, as in `node wrapper.js node --permission`, passes here later.
  const starts = [...line.matchAll(new RegExp(NODE, 'g'))].slice(
    0,
    isNode(words[0]!) ? 1 : undefined,
  );
  const script = starts.find(([, flags]) => forbidsTracing(`${inherited} ${flags}`))?.[2];
  if (script === undefined && (starts.length > 0 || !forbidsTracing(inherited))) return true;
  reportGap(session, RESTRICTED, script ? resolve(cwd, script) : undefined);
  return false;
}

const CLEARS_ALL = /\benv\s+(?:-i?|--ignore-environment)\s(?![^\n;&|]*\bPATH="?\$\{?PATH\b)/;
const DROPS_OPTIONS =
  /\bNODE_OPTIONS=(?![^\n;&|]*[$%]\{?NODE_OPTIONS)|(?:\bunset|\s-u)\s+NODE_OPTIONS\b|\benv\s+-i\s/;
/** Node by its path, or from a PATH that no longer starts with the shim. */
const PASSES_SHIM =
  /\/node["']?(?=\s|$)|\$\{?(?:NODE|npm_node_execpath)\b|\bPATH=(?!"?\$\{?PATH\b)|\b(?:nvm|fnm)\s+(?:use|exec)\b/;
const LONGEST_SCRIPT = 100_000;

/** A shell script that drops our preload where the shim cannot put it back, as far as its text shows. */
export function checkScript(
  words: string[],
  cwd: string,
  hasShim: boolean,
): { text: string; file?: string } | undefined {
  const line = words.join(' ');
  const scripts: [text: string, file?: string][] = [[line]];
  // `./test.sh`, `bash test.sh`, `sh -c 'npm run build && scripts/test'`.
  for (const file of new Set(line.match(/[\w./-]*(?:\/[\w-]+|\.(?:ba)?sh)(?![\w./-])/g))) {
    succeeds(() => {
      const path = resolve(cwd, file);
      const stats = statSync(path, { throwIfNoEntry: false });
      const text = stats?.isFile() && stats.size < LONGEST_SCRIPT ? readFileSync(path, 'utf8') : '';
      if (file.endsWith('sh') || /^#!.*sh\b/.test(text))
        scripts.push([text.replace(/^\s*#.*/gm, ''), file]);
    });
  }
  // `cross-env NODE_OPTIONS=…` is a Node program, whose children we follow.
  const texts = scripts.map(([text]) => text.replace(/\bcross-env\s[^\n;&|]*/g, ''));
  const at = texts.findIndex(
    (text) =>
      CLEARS_ALL.test(text) || (DROPS_OPTIONS.test(text) && (!hasShim || PASSES_SHIM.test(text))),
  );
  const [text = '', file] = scripts[at] ?? [];
  if (!/\b(?:node|np[mx]|pnpm|yarn|NODE_OPTIONS)\b/.test(text)) return undefined;
  return {
    text: `${file ?? 'A command'} replaces NODE_OPTIONS where initrace cannot put its own option back, so Node may have run untraced. Keep the old value: NODE_OPTIONS="$NODE_OPTIONS …".`,
    file,
  };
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
