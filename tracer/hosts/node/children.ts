/** Keeps the processes and workers that a program starts in the run, whatever environment they get. */
import type { SpawnOptions } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import threads, { type WorkerOptions } from 'node:worker_threads';
import { keepVariables } from '../project/variables.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { logEvent, reportGap } from '../session/spool.ts';
import {
  preloadOption,
  preloadPath,
  rejoined,
  withoutPreload,
  withoutShim,
} from './environment.ts';
import { pathWithShim } from './node-shim.ts';
import { checkCommand, checkScript, isNode } from './untraceable.ts';

type Environment = NodeJS.ProcessEnv;

/** The environment in which to start a command. `words` has the command's name first. */
export function environmentToStart(
  session: Session,
  words: string[],
  given: Environment,
  cwd = '.',
): Environment {
  // So initrace starts its own helpers.
  if (given[SESSION_VARIABLE] === '') return given;
  if (!checkCommand(session, words, given, cwd)) {
    return {
      ...given,
      [SESSION_VARIABLE]: undefined,
      NODE_OPTIONS: withoutPreload(given.NODE_OPTIONS) || undefined,
      PATH: given.PATH && withoutShim(given.PATH),
    };
  }
  const env = rejoined(given);
  if (isNode(words[0]!)) return env;
  // The shim is a shell script, and dash would drop `INPUT_MY-NAME` on its way to `#!/usr/bin/env node`.
  const passesShell = /sh$/.test(words[0]!) || Object.keys(env).every((name) => /^\w+$/.test(name));
  const PATH = passesShell && env.PATH ? pathWithShim(session, env.PATH, cwd) : undefined;
  const gap = checkScript(words, cwd, PATH !== undefined);
  if (gap) reportGap(session, gap.text, gap.file && resolve(cwd, gap.file));
  return PATH ? { ...env, PATH } : env;
}

type Call = (this: never, ...args: never[]) => unknown;

/** Lets `change` see, and replace, the arguments of each call. */
function intercept<Name extends string>(
  owner: Record<Name, Call>,
  name: Name,
  change: (args: unknown[], self: unknown) => unknown,
): void {
  owner[name] = new Proxy(owner[name], {
    apply: (target, self, args) => (change(args, self), Reflect.apply(target, self, args)),
  });
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Node passes on inherited variables too. */
function variablesOf(env: Environment): Environment {
  const all: Environment = {};
  for (const name in env) if (env[name] !== undefined) all[name] = `${env[name]}`;
  return all;
}

function followProcesses(session: Session): void {
  const childProcess = process.getBuiltinModule('node:child_process');
  const prototype = childProcess.ChildProcess.prototype as unknown as Record<
    'spawn' | 'kill',
    Call
  >;
  // `spawn`, `fork`, `exec`, `execFile`, their promises and `cluster` all end here.
  intercept(prototype, 'spawn', ([given]) => {
    const options = given as { file: string; args?: string[]; envPairs?: string[]; cwd?: string };
    if (!options?.envPairs || !options.args) return;
    const before = Object.fromEntries(
      options.envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s, 2)),
    );
    const words = [options.file, ...options.args.slice(1)];
    const env = variablesOf(environmentToStart(session, words, before, options.cwd || undefined));
    options.envPairs = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  });
  intercept(prototype, 'kill', ([signal], child) => {
    const { pid } = child as { pid?: number };
    if (pid && signal !== 0) logEvent(session, { type: 'stopped', pid });
  });
  for (const name of ['spawnSync', 'execFileSync', 'execSync'] as const) {
    intercept(childProcess, name, (args) => {
      const list: unknown[] = Array.isArray(args[1]) ? args[1] : [];
      const at = name === 'execSync' || (isObject(args[1]) && args[1] !== list) ? 1 : 2;
      const options = (args[at] ?? {}) as SpawnOptions;
      // Node has an error for these.
      if (typeof args[0] !== 'string' || !isObject(options) || Array.isArray(options)) return;
      const shell = name === 'execSync' || options.shell ? ['sh', '-c'] : [];
      const words = [...shell, args[0], ...list.map(String)];
      const cwd = typeof options.cwd === 'string' ? options.cwd : undefined;
      const env = environmentToStart(session, words, variablesOf(options.env || process.env), cwd);
      args[at] = { ...options, env };
    });
  }
}

/** A worker with `env` or `execArgv` reads NODE_OPTIONS anew. Any other inherits our preload. */
function joinedOptions(options: WorkerOptions): WorkerOptions {
  const { env, execArgv } = options;
  if (isObject(env) && env !== process.env)
    return env[SESSION_VARIABLE] === '' ? options : { ...options, env: rejoined(env) };
  if (!Array.isArray(execArgv) || process.env.NODE_OPTIONS?.includes(preloadOption()))
    return options;
  return { ...options, execArgv: ['--require', preloadPath(), ...execArgv] };
}

export function followChildren(session: Session): void {
  keepVariables();
  followProcesses(session);
  threads.Worker = threads.Worker.prototype.constructor = new Proxy(threads.Worker, {
    construct: (target, [file, options], newTarget) =>
      Reflect.construct(target, [file, options && joinedOptions(options)], newTarget),
  });
  syncBuiltinESMExports();
}
