import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import type { Compilation, Compiler, Module, WebpackPluginInstance } from 'webpack';
import { compilerVersion } from '../shared/cache.ts';
import { Instrumenter, scopeOf } from './instrumenter.ts';
import { checkOptions, skipsBuild, type Options } from './options.ts';
import { recorderScript } from './recorder-script.ts';

export type { Options };

const NAME = 'initrace';

function* importsOf({ modules, moduleGraph }: Compilation): Generator<[string, string]> {
  // Production mode merges modules, but each one keeps its own dependencies.
  const partsOf = (module: Module): Module[] =>
    (module as { modules?: Module[] }).modules ?? [module];
  for (const module of [...modules].flatMap(partsOf)) {
    const from = module.nameForCondition();
    for (const dependency of module.dependencies) {
      const to = moduleGraph.getResolvedModule(dependency)?.nameForCondition();
      if (from && to && from !== to) yield [from, to];
    }
  }
}

function apply(compiler: Compiler, options: Options): void {
  if (skipsBuild(options, compiler.options.mode === 'production')) return;
  const instrumenter = new Instrumenter(scopeOf(options, compiler.context));
  const { scope } = instrumenter;

  // webpack's persistent cache knows a loader's options only by their `ident`.
  const ident = createHash('sha1')
    .update(JSON.stringify([scope, compilerVersion()]))
    .digest('hex');
  const loader = fileURLToPath(new URL('webpack-loader.js', import.meta.url));
  // The last `pre` rule runs first.
  compiler.options.module.rules.push({
    enforce: 'pre',
    test: (file) => instrumenter.traces(file),
    use: { loader, ident: `${NAME}-${ident}`, options: { scope } },
  });

  // A runtime module runs before the modules of every entry and worker.
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    class RecorderModule extends compiler.webpack.RuntimeModule {
      override generate(): string {
        return recorderScript({
          title: 'webpack bundle',
          server: options.server,
          values: scope.values,
          imports: instrumenter.edges(importsOf(compilation)),
        });
      }
    }
    compilation.hooks.additionalTreeRuntimeRequirements.tap(NAME, (chunk) => {
      // The other chunks are run by loaders, during the build.
      if (!compilation.chunks.has(chunk)) return;
      compilation.addRuntimeModule(chunk, new RecorderModule(NAME));
    });
  });
}

/** Traces class initialization in what webpack bundles, for Node or the browser. */
export function initrace(given?: Options): WebpackPluginInstance {
  const options = checkOptions(given);
  return { apply: (compiler: Compiler) => apply(compiler, options) };
}

export default initrace;

/** What `require()` returns. */
const required = Object.assign(initrace, { initrace, default: initrace });
export { required as 'module.exports' };
