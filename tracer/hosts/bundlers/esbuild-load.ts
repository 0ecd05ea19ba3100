import { extname } from 'node:path';
import type { Loader, PluginBuild } from 'esbuild';
import { decodeText } from '../../trace/decode.ts';
import { readFileSync } from '../project/files.ts';
import { inputMapOf, withInlineMap } from '../source-maps/source-maps.ts';
import type { Instrumenter } from './instrumenter.ts';

const CODE_LOADERS = new Set<Loader>(['js', 'jsx', 'ts', 'tsx']);

/** The loader that esbuild would choose. The longest extension wins. */
function loaderOf(file: string, loaders: Record<string, Loader> = {}): Loader {
  const [configured] = Object.keys(loaders)
    .filter((extension) => file.endsWith(extension))
    .sort((a, b) => b.length - a.length);
  return configured ? loaders[configured]! : (extname(file).replace(/^\.[cm]?/, '') as Loader);
}

export function instrumentOnLoad(build: PluginBuild, instrumenter: Instrumenter): void {
  build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, ({ path, with: attributes }) => {
    const loader = loaderOf(path, build.initialOptions.loader);
    if (!instrumenter.traces(path) || !CODE_LOADERS.has(loader) || attributes?.type) return;
    const code = decodeText(readFileSync(path));
    const result = instrumenter.instrument(code, path, inputMapOf(code, path));
    return result && { contents: withInlineMap(result.code, result.map), loader };
  });
}
