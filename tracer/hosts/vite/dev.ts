/** The plugin in `vite dev`. */
import type { Plugin, ResolvedConfig } from 'vite';
import { skipInDebuggers } from '../session/debuggers.ts';
import { writeToStderr } from '../session/say.ts';
import type { Instrumenter } from '../bundlers/instrumenter.ts';
import type { Options } from '../bundlers/options.ts';
import { projectInfo } from '../project/settings.ts';
import { recorderScript } from '../bundlers/recorder-script.ts';
import { traceDependencies } from './dependencies.ts';
import { importsIn } from '../bundlers/module-graph.ts';
import { Relay } from '../delivery/relay.ts';

const RECORDER = '/@initrace/recorder.js';
const RELAY = '/@initrace/';
const MODULE_SYNTAX = /^(?:import\s*["'{*]|import \w|export\s)/m;

/**
 * A page gets the recorder from its HTML, but a worker, the server or a page that a backend renders
 * does not. Imports are hoisted, so the end of the file will do, where it moves no line.
 */
export function withRecorderImport(code: string, plain: string, id: string, base = '/'): string {
  const isModule = MODULE_SYNTAX.test(plain) || id.endsWith('type=module');
  return isModule ? `${code}\nimport '${base}${RECORDER.slice(1)}';\n` : code;
}

export function devPlugin(options: Options, instrumenter: () => Instrumenter): Plugin {
  let config: ResolvedConfig;
  // On a restart, the new server starts before the old one closes.
  const relays = new WeakMap<object, Relay>();
  /** Vite 5 has no environments. It makes the plugin anew for each server of a configuration file. */
  const onlyServer = {};
  return {
    name: 'initrace:dev',
    enforce: 'pre',
    configResolved(resolved) {
      config = resolved;
      traceDependencies(config, instrumenter());
    },
    resolveId: (id) => (id === RECORDER ? id : null),
    load(id) {
      if (id !== RECORDER) return null;
      const script = recorderScript({
        title: 'vite dev',
        server: options.server,
        collector: `${config.server.origin ?? ''}${config.base}${RELAY.slice(1)}`,
        relayed: true,
        values: instrumenter().scope.values,
        project: projectInfo(instrumenter().scope.root),
      });
      return script + skipInDebuggers('recorder.js', 'browser');
    },
    // As a classic script, it runs ahead of the page's own classic scripts too.
    transformIndexHtml: () => [
      { tag: 'script', attrs: { src: config.base + RECORDER.slice(1) }, injectTo: 'head-prepend' },
    ],
    configureServer(server) {
      const relay = new Relay({
        root: instrumenter().scope.root,
        server: options.server,
        imports: () => instrumenter().edges(importsIn(server, 'client')),
        print: (text) => writeToStderr(`${text}\n`),
      });
      relays.set(server.environments?.client ?? onlyServer, relay);
      // In this place it comes after Vite's host and CORS checks, with the base taken off the path.
      return () =>
        server.middlewares.use(`${RELAY}api/runs`, (request, response) => {
          void relay.handle(request, response);
        });
    },
    closeBundle() {
      return relays.get(this.environment ?? onlyServer)?.close();
    },
  };
}
