import { needsLowering } from '../project/paths.ts';
import type { Pipeline } from './pipeline.ts';
import { resolveAsTypeScript } from '../project/resolve.ts';

const bare = (code: string): string =>
  code.replace(/^#!.*/, '').replace(/^\/\/# sourceMappingURL=.*$/gm, '');

function reexportedCode(pipeline: Pipeline, file: string, code: string, seen: Set<string>): string {
  return [...code.matchAll(/(?:^|[;}] )__exportStar\(require\(["'](.+?)["']\)/gm)]
    .map(([, specifier]) => {
      const target = resolveAsTypeScript(specifier!, file);
      if (!target || !needsLowering(target) || seen.has(target)) return '';
      seen.add(target);
      const inner = pipeline.lower(target, 'commonjs').code;
      return `(function () {${bare(inner)}\n});\n${reexportedCode(pipeline, target, inner, seen)}`;
    })
    .join('');
}

/**
 * What an `import` of TypeScript that lowers to CommonJS loads. Node finds the export names in the
 * text after `return`. The module itself runs through the real CommonJS loader, because source from
 * a hook would get a `require` without `cache` and `extensions`.
 */
export function commonJsFacade(pipeline: Pipeline, file: string, code: string): string {
  return [
    `require('node:module')._extensions['.cts'](module, module.filename); return;`,
    bare(code),
    reexportedCode(pipeline, file, code, new Set([file])),
  ].join('\n');
}
