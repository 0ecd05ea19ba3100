/** Registers the module hooks, on this thread where Node allows that and on one of their own otherwise. */
import Module, {
  syncBuiltinESMExports,
  type LoadFnOutput,
  type ResolveFnOutput,
} from 'node:module';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Session } from '../session/session.ts';
import {
  asynchronously,
  isRequire,
  load,
  loadAfterOthers,
  resolve,
  synchronously,
  type AsyncHook,
} from './esm.ts';
import { RELEASE_PRELOADS, withPreloadsHeld } from './held-preloads.ts';
import { receiveLoadedFrom } from './loaded-files.ts';
import { usesSyncHooks } from './node-version.ts';
import { Pipeline } from './pipeline.ts';
import { readMapsOfPackages } from './runtime-maps.ts';

export interface HooksData {
  session: Session;
  /** Shared with the program's thread: whether it wants source maps. */
  wantsMaps: Int32Array;
  port: MessagePort;
}

type Register = (...args: never[]) => unknown;

const owner = Module as unknown as Record<'register' | 'registerHooks', Register>;
const { register, registerHooks } = Module as typeof Module & {
  registerHooks(hooks: object): { deregister(): void };
};

const threadHooksUrl = (layer: number): URL =>
  new URL(`hooks-thread.mjs?${layer}`, import.meta.url);

/** Does the program's own registration through `around`. */
function watch(name: keyof typeof owner, around: (proceed: () => unknown) => unknown): void {
  owner[name] = new Proxy(owner[name], {
    apply: (target, self, args) => around(() => Reflect.apply(target, self, args)),
  });
}

/**
 * Our first hooks are the innermost, and so get a file before any compiler. Each loader that the
 * program adds gets another hook of ours around it, for the files that it does not pass on.
 */
export function hookEsm(pipeline: Pipeline, wantsMaps: Int32Array): void {
  const innermostUrl = threadHooksUrl(0);
  /** How often the program has called `register`. */
  let registrations = 0;
  function registerOnThread(): void {
    // That thread cannot say in time when a package's map is needed.
    readMapsOfPackages();
    const { port1, port2: port } = new MessageChannel();
    const data: HooksData = { session: pipeline.session, wantsMaps, port };
    receiveLoadedFrom(port1);
    register(innermostUrl, { data, transferList: [port] });
  }

  let syncHooks: { deregister(): void } | undefined;
  if (usesSyncHooks) {
    const resolveImport = synchronously(resolve, pipeline);
    syncHooks = registerHooks({
      // `require` has its own hook, and its errors must not be thrown anew from here.
      resolve: (...[specifier, context, next]: Parameters<typeof resolveImport>) =>
        isRequire(context) ? next(specifier, context) : resolveImport(specifier, context, next),
      load: synchronously(load, pipeline),
    });
    watch('registerHooks', (proceed) => {
      const theirs = proceed();
      registerHooks({ load: synchronously(loadAfterOthers(++pipeline.outerLayers), pipeline) });
      return theirs;
    });
  } else withPreloadsHeld(registerOnThread);

  watch('register', (proceed) => {
    if (registrations++ === 0) {
      // Synchronous hooks would run after an asynchronous compiler, and must see the source before it.
      syncHooks?.deregister();
      if (syncHooks) registerOnThread();
      else register(RELEASE_PRELOADS);
    }
    proceed();
    register(threadHooksUrl(registrations));
  });
  syncBuiltinESMExports();
}

export interface ThreadHooks {
  resolve: AsyncHook<ResolveFnOutput> | undefined;
  load: AsyncHook<LoadFnOutput>;
}

let threadPipeline: Pipeline | undefined;

/** The hooks of one layer on the hooks' thread. The first has the data. */
export function threadHooks(layer: number, data: HooksData | undefined): ThreadHooks {
  if (data) {
    const { session, wantsMaps, port } = data;
    threadPipeline = new Pipeline(session, {
      programWantsMaps: () => wantsMaps[0] === 1,
      onLoaded: (loaded) => port.postMessage(loaded),
    });
  }
  const pipeline = threadPipeline!;
  pipeline.outerLayers = Math.max(pipeline.outerLayers, layer);
  return {
    resolve: layer === 0 ? asynchronously(resolve, pipeline) : undefined,
    load: asynchronously(layer === 0 ? load : loadAfterOthers(layer), pipeline),
  };
}
