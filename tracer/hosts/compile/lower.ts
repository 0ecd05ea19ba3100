import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { hideSourcePhase, restoreSourcePhase } from '../../syntax/source-phase.ts';
import { installedAt, manifestIn } from '../project/packages.ts';
import { isTypeScript } from '../project/paths.ts';
import type { SourceMap } from '../source-maps/source-maps.ts';
import { errorOf } from './diagnostics.ts';
import { isImportMeta } from './module-format.ts';
import type { CompileRequest, Lowering, ModuleFormat } from './request.ts';
import { markTypeImports } from './type-imports.ts';

/** The options that change what a single file compiles to. */
const EMIT_OPTIONS = `
  alwaysStrict downlevelIteration emitDecoratorMetadata esModuleInterop experimentalDecorators jsx
  jsxFactory jsxFragmentFactory jsxImportSource module reactNamespace strict strictNullChecks target
  useDefineForClassFields verbatimModuleSyntax`
  .trim()
  .split(/\s+/);

function jsxOf({ jsx, jsxFactory }: ts.CompilerOptions): ts.JsxEmit {
  if (jsx === undefined) return ts.JsxEmit.React;
  const leftToABundler = jsx === ts.JsxEmit.Preserve || jsx === ts.JsxEmit.ReactNative;
  if (!leftToABundler) return jsx;
  return jsxFactory ? ts.JsxEmit.React : ts.JsxEmit.ReactJSX;
}

function optionsFor(lowering: Lowering, format: ModuleFormat | undefined): ts.CompilerOptions {
  const given = Object.entries(lowering.options).filter(([name]) => EMIT_OPTIONS.includes(name));
  const { options } = ts.convertCompilerOptionsFromJson(Object.fromEntries(given), '.');
  // Node's CommonJS keeps `import()`, which a file needs in order to load an ES module.
  const commonjs =
    options.module === ts.ModuleKind.CommonJS ? ts.ModuleKind.CommonJS : ts.ModuleKind.Node16;
  // A compiler that follows may use another tsconfig, and an ES5 class cannot extend a native one.
  const oldest = format ? 0 : ts.ScriptTarget.ES2021;
  return {
    ...options,
    // Later targets keep decorators and `using`, which Node may lack, and treat fields alike.
    target: Math.max(oldest, Math.min(options.target ?? Infinity, ts.ScriptTarget.ES2022)),
    module: { commonjs, module: ts.ModuleKind.ESNext, none: ts.ModuleKind.Preserve }[
      format ?? 'none'
    ],
    moduleDetection:
      format === 'module' ? ts.ModuleDetectionKind.Force : ts.ModuleDetectionKind.Legacy,
    alwaysStrict: options.alwaysStrict ?? options.strict ?? lowering.tsconfig !== undefined,
    jsx: format ? jsxOf(options) : ts.JsxEmit.Preserve,
    newLine: ts.NewLineKind.LineFeed,
    sourceMap: true,
  };
}

/** TypeScript lets these extensions overrule `module`. */
function nameFor(file: string): string {
  if (file.endsWith('x')) return `module${file.slice(-4)}`;
  return isTypeScript(file) ? 'module.ts' : 'module.js';
}

/** For an ES module that has to run as CommonJS. */
function replaceImportMeta(file: string): ts.TransformerFactory<ts.SourceFile> {
  const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
  return (context) => (sourceFile) => {
    const { factory } = context;
    const properties = Object.entries(meta).map(([name, value]) =>
      factory.createPropertyAssignment(name, factory.createStringLiteral(value)),
    );
    const visit = (node: ts.Node): ts.Node =>
      isImportMeta(node)
        ? factory.createParenthesizedExpression(factory.createObjectLiteralExpression(properties))
        : ts.visitEachChild(node, visit, context);
    return ts.visitEachChild(sourceFile, visit, context);
  };
}

/** What we take for a syntax error may be syntax that only the project's TypeScript knows. */
function doubtAbout(file: string): string {
  const installed = installedAt('typescript', dirname(file));
  const theirs = (installed && manifestIn(installed)?.version) ?? '';
  return parseFloat(theirs) > parseFloat(ts.version)
    ? `\ninitrace compiles with TypeScript ${ts.versionMajorMinor}. If the project's ${theirs} accepts this, build with that, and trace its output.`
    : '';
}

/** Compiles one file to JavaScript. Throws InputError on a syntax error. */
export function lower(
  given: string,
  { file, filename }: CompileRequest,
  lowering: Lowering,
  format: ModuleFormat | undefined,
): { code: string; map: SourceMap; dependencies: Record<string, string> } {
  const code = hideSourcePhase(given);
  const compilerOptions = optionsFor(lowering, format);
  const marked =
    isTypeScript(file) && !compilerOptions.verbatimModuleSyntax
      ? markTypeImports(file, code, compilerOptions.emitDecoratorMetadata ?? false)
      : { code, dependencies: {} };
  const usesMeta = format === 'commonjs' && code.includes('import.meta');
  const output = ts.transpileModule(marked.code, {
    compilerOptions,
    fileName: nameFor(file),
    reportDiagnostics: true,
    transformers: { after: usesMeta ? [replaceImportMeta(file)] : [] },
  });
  const mistake = output.diagnostics?.find((diagnostic) => diagnostic.file);
  if (mistake) throw errorOf(mistake, filename, doubtAbout(file));
  const text = output.outputText.replace(/\/\/# sourceMappingURL=module\.jsx?\.map$/, '');
  return {
    code: code === given ? text : restoreSourcePhase(text),
    map: JSON.parse(output.sourceMapText!) as SourceMap,
    dependencies: marked.dependencies,
  };
}
