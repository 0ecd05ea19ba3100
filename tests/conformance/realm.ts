/** Runs one script in a fresh node:vm context. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { createContext, Script, type Context } from 'node:vm';
import { instrument } from '../../tracer/transform/instrument.ts';
import type { Test } from './suite.ts';

/** `inside`: the script runs from within a traced constructor, where most hooks fire. */
export type Mode = 'plain' | 'traced' | 'inside';

export interface Outcome {
  printed: string[];
  error?: { phase: 'parse' | 'runtime'; type: string; message: string };
}

const TIME_LIMIT_MS = 20_000;

const scripts = new Map<string, Script>();
function compileOnce(
  filename: string,
  read = (): string => readFileSync(filename, 'utf8'),
): Script {
  if (!scripts.has(filename)) scripts.set(filename, new Script(read(), { filename }));
  return scripts.get(filename)!;
}

function createRealm(printed: string[]): Context {
  const context = createContext({ print: (text: unknown) => void printed.push(String(text)) });
  context.$262 = {
    global: compileOnce('global', () => 'globalThis').runInContext(context),
    createRealm: () => createRealm(printed).$262,
    evalScript: (source: string) => compileIn(context, source).runInContext(context),
    detachArrayBuffer: (buffer: ArrayBuffer) => structuredClone(buffer, { transfer: [buffer] }),
  };
  return context;
}

/** A syntax error has to be an instance of the realm's own SyntaxError. */
function compileIn(context: Context, source: string): Script {
  try {
    return new Script(source);
  } catch (error) {
    throw new context.$262.global.SyntaxError((error as Error).message);
  }
}

function runInsideConstructor(context: Context, run: () => void): void {
  const filename = 'conformance-host.js';
  const source = 'new (class Host { ready = true; constructor() { $inside(); } })();';
  context.$inside = () => {
    delete context.$inside;
    const [host] = context.__initrace.snapshot().constructions;
    if (host?.outcome !== 'unfinished') throw new Error('The host constructor is not traced.');
    run();
  };
  compileOnce(filename, () => instrument(source, { filename }).code).runInContext(context);
}

function describeError(error: unknown, phase: 'parse' | 'runtime'): Outcome['error'] {
  const { constructor, message } = Object(error);
  return { phase, type: String(constructor?.name), message: String(message ?? '') };
}

export async function runScript(
  checkout: string,
  test: Test,
  code: string,
  mode: Mode,
): Promise<Outcome> {
  const printed: string[] = [];
  let script: Script;
  try {
    script = new Script(code, { filename: test.name });
  } catch (error) {
    return { printed, error: describeError(error, 'parse') };
  }

  const context = createRealm(printed);
  if (mode !== 'plain') {
    compileOnce(join(import.meta.dirname, '../../dist/runtime.global.js')).runInContext(context);
  }
  const run = (): void => void script.runInContext(context, { timeout: TIME_LIMIT_MS });
  try {
    for (const name of test.includes) {
      compileOnce(join(checkout, 'harness', name)).runInContext(context);
    }
    if (mode === 'inside') runInsideConstructor(context, run);
    else run();
  } catch (error) {
    return { printed, error: describeError(error, 'runtime') };
  }
  // A realm has no timers, so an async test has ended once the microtasks have.
  await setImmediate();
  return { printed };
}
