import { fileURLToPath } from 'node:url';
import type { Compilation, Compiler, Module, WebpackPluginInstance } from 'webpack';
import { isComponent } from './components.ts';
import { Instrumenter, scopeOf } from './instrumenter.ts';
import { checkOptions, skipsBuild, type Options } from './options.ts';
import { projectInfo } from '../project/settings.ts';
import { embed, recorderScript } from './recorder-script.ts';
import { refuse, runningVersion } from './versions.ts';

export type { Options };

const NAME = 'initrace';
const PLACEHOLDER = '__initrace_start__';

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

/** The recorder goes in after minifying: webpack's minifier takes seconds over it, and breaks it. */
function fillPlaceholders(compilation: Compilation): void {
  const { sources, Compilation } = compilation.compiler.webpack;
  const stage = Compilation.PROCESS_ASSETS_STAGE_DEV_TOOLING - 1;
  compilation.hooks.processAssets.tap({ name: NAME, stage }, (assets) => {
    for (const [name, asset] of Object.entries(assets)) {
      if (!asset.buffer().includes(`${PLACEHOLDER}(`)) continue;
      const start = asset.source().toString().indexOf(`${PLACEHOLDER}(`);
      const filled = new sources.ReplaceSource(asset);
      filled.replace(start, start + PLACEHOLDER.length - 1, embed());
      compilation.updateAsset(name, filled);
    }
  });
}

function apply(compiler: Compiler, options: Options): void {
  if (skipsBuild(options, compiler.options.mode === 'production')) return;
  if (!compiler.webpack)
    return refuse('webpack', runningVersion('webpack', compiler.context) ?? '4');
  const instrumenter = new Instrumenter(scopeOf(options, compiler.context));
  const { scope } = instrumenter;

  // webpack's persistent cache knows a loader's options only by their `ident`.
  const ident = `${NAME}-${instrumenter.fingerprint()}`;
  const loader = fileURLToPath(new URL('webpack-loader.js', import.meta.url));
  // The last `pre` rule runs first.
  compiler.options.module.rules.push({
    enforce: 'pre',
    test: (file) => instrumenter.traces(file) && !isComponent(file),
    use: { loader, ident, options: { scope } },
  });

  // A runtime module runs before the modules of every entry and worker.
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    class RecorderModule extends compiler.webpack.RuntimeModule {
      override generate(): string {
        const settings = {
          title: 'webpack bundle',
          server: options.server,
          values: scope.values,
          project: projectInfo(scope.root),
          imports: instrumenter.edges(importsOf(compilation)),
        };
        return recorderScript(settings, PLACEHOLDER);
      }
    }
    fillPlaceholders(compilation);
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
