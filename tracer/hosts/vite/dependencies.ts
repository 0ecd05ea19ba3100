import type { PluginBuild } from 'esbuild';
import type { ResolvedConfig } from 'vite';
import { instrumentOnLoad } from '../bundlers/esbuild-load.ts';
import type { Instrumenter } from '../bundlers/instrumenter.ts';
import { transformModule, type Output, type TransformContext } from '../bundlers/rollup-hooks.ts';

/** Included packages are instrumented as Vite pre-bundles them: with Rolldown, or before Vite 8 esbuild. */
export function traceDependencies(config: ResolvedConfig, instrumenter: Instrumenter): void {
  const { include, why } = instrumenter.scope;
  if (include.length === 0 && why === undefined) return;
  // The name is all that Vite's cache of pre-bundled packages knows of a plugin.
  const name = `initrace-${instrumenter.fingerprint()}`;
  const usesRolldown: boolean = Object.hasOwn(config, 'oxc');
  // Vite 5 has no environments.
  for (const { optimizeDeps } of Object.values(config.environments ?? { config })) {
    if (usesRolldown) {
      const options = (optimizeDeps.rolldownOptions ??= {});
      const transform = function (this: TransformContext, code: string, id: string): Output | null {
        return transformModule(this, instrumenter, code, id);
      };
      options.plugins = [{ name, transform }, options.plugins].flat().filter(Boolean);
    } else {
      const options = (optimizeDeps.esbuildOptions ??= {});
      const setup = (build: PluginBuild): void => instrumentOnLoad(build, instrumenter);
      options.plugins = [...(options.plugins ?? []), { name, setup }];
    }
  }
}
