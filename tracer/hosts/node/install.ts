/** Built as one CommonJS file, install.cjs. */
import Module, { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { installRecorder, type Recorder } from '../../runtime/index.ts';
import { autosave } from '../shared/autosave.ts';
import { handIn, type Session } from '../shared/session.ts';
import { restoreAssertMessages } from './assert-messages.ts';
import { hookCommonJs } from './commonjs.ts';
import { isRequire, load, resolve, synchronously } from './esm.ts';
import type { HooksData } from './hooks-thread.ts';
import { exitOnInputErrors } from './input-errors.ts';
import { usesSyncHooks } from './node-version.ts';
import { Pipeline } from './pipeline.ts';
import { restoreStackTraces } from './stack-traces.ts';

const { registerHooks } = Module as unknown as {
  registerHooks(hooks: object): { deregister(): void };
};

function hookEsm(pipeline: Pipeline, data: HooksData): void {
  const { register } = Module;
  const registerThread = (): void =>
    register(new URL('hooks-thread.mjs', import.meta.url), { data });
  if (!usesSyncHooks) return registerThread();

  const resolveImport = synchronously(resolve, pipeline);
  const hooks = registerHooks({
    // `require` has its own hook, and its errors must not be thrown anew from here.
    resolve: (...[specifier, context, next]: Parameters<typeof resolveImport>) =>
      isRequire(context) ? next(specifier, context) : resolveImport(specifier, context, next),
    load: synchronously(load, pipeline),
  });
  // Synchronous hooks would run after an asynchronous compiler, and must see the source before it.
  let switched = false;
  Module.register = new Proxy(register, {
    apply(target, self, args): unknown {
      if (!switched) {
        switched = true;
        hooks.deregister();
        registerThread();
      }
      return Reflect.apply(target, self, args);
    },
  });
  syncBuiltinESMExports();
}

/** Traces what this thread loads from now on. The caller sees to saving the trace. */
export function installHooks(session: Session): Recorder {
  const recorder = installRecorder({ root: session.root, values: session.values });
  const wantsMaps = new Int32Array(new SharedArrayBuffer(4));
  const pipeline = new Pipeline(session, () => wantsMaps[0] === 1);
  restoreStackTraces(wantsMaps);
  if (!usesSyncHooks) restoreAssertMessages(session);
  hookCommonJs(pipeline);
  hookEsm(pipeline, { session, wantsMaps });
  if (pipeline.lowers && isMainThread) exitOnInputErrors(session);
  return recorder;
}

export function joinSession(session: Session): void {
  autosave(installHooks(session), (trace) => handIn(session, trace));
}
