/** The plugin in `vite build`. */
import type { Plugin } from 'vite';
import { isInstrumented } from '../../transform/marker.ts';
import type { Instrumenter } from '../bundlers/instrumenter.ts';
import type { Options } from '../bundlers/options.ts';
import { outputHooks } from '../bundlers/rollup-hooks.ts';

/** Keeps a string in the code from ending its element. */
const inScriptElement = (code: string): string => code.replace(/<(?=\/script|!--)/gi, '\\x3c');

export function buildPlugin(options: Options, instrumenter: () => Instrumenter): Plugin {
  let wantsMaps = true;
  const settings = { title: 'Vite build', server: options.server };
  const { script, ...hooks } = outputHooks(instrumenter, settings);
  return {
    name: 'initrace:build',
    // Compilers make source maps only for a build that has them, and components are placed by them.
    config({ build }) {
      wantsMaps = Boolean(build?.sourcemap);
      return wantsMaps ? null : { build: { sourcemap: 'hidden' } };
    },
    outputOptions: (output) => (wantsMaps ? null : { ...output, sourcemap: false }),
    ...hooks,
    // A classic script that stays in the page runs before any chunk.
    // Not as a tag for Vite to add, which would expand each `$&` in the recorder's text.
    transformIndexHtml(html) {
      if (!isInstrumented(html)) return html;
      const at = html.slice(0, html.indexOf('__initrace')).search(/<script\b(?![^]*<\/script)/i);
      return `${html.slice(0, at)}<script>${inScriptElement(script())}</script>${html.slice(at)}`;
    },
  };
}
