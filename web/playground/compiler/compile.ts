import ts from 'typescript';
import { instrument } from '../../../tracer/transform/instrument.ts';
import { ENTRY, type Files, type Place, type Problem, type Program } from '../program.ts';
import { originalPlace } from '../source-maps.ts';
import type { Compilation, CompiledModule, Links } from './compilation.ts';
import { addLoopHooks } from './loop-hook.ts';
import { unlink } from './unlink.ts';

const sharedOptions: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  sourceMap: true,
};

function placeOf(file: string, source: ts.SourceFile, offset: number): Place {
  const { line, character } = source.getLineAndCharacterOfPosition(offset);
  return { file, line: line + 1, column: character + 1 };
}

function syntaxProblems(path: string, text: string): Problem[] {
  const { diagnostics = [] } = ts.transpileModule(text, {
    fileName: path,
    compilerOptions: sharedOptions,
    reportDiagnostics: true,
  });
  return diagnostics.map(({ messageText, file, start = 0 }) => ({
    message: ts.flattenDiagnosticMessageText(messageText, ' '),
    at: file && placeOf(path, file, start),
  }));
}

function resolveImport(specifier: string, importer: string, files: Files): string | undefined {
  if (!specifier.startsWith('.')) return undefined;
  const stem = new URL(specifier, `file:///${importer}`).pathname.slice(1).replace(/\.[jt]s$/, '');
  return [`${stem}.ts`, `${stem}/index.ts`].find((path) => Object.hasOwn(files, path));
}

function compileModule(path: string, program: Program, problems: Problem[]): CompiledModule {
  const { files, fields } = program;
  const traced = instrument(files[path]!, { filename: path, fields });
  const lowered = ts.transpileModule(traced.code, {
    fileName: path,
    compilerOptions: { ...sharedOptions, useDefineForClassFields: fields === 'define' },
  });
  const loweredMaps = [
    lowered.sourceMapText!,
    ...(traced.instrumented ? [JSON.stringify(traced.map)] : []),
  ];

  const resolve = (specifier: ts.StringLiteral): string => {
    const resolved = resolveImport(specifier.text, path, files);
    if (resolved) return resolved;
    problems.push({
      message: specifier.text.startsWith('.')
        ? `There is no file ${specifier.text}.`
        : `The playground cannot import packages such as ${specifier.text}, only its own files.`,
      at: originalPlace(
        placeOf(path, specifier.getSourceFile(), specifier.getStart()),
        loweredMaps,
      ),
    });
    return specifier.text;
  };

  // A pass of its own, since the names that lowering generates exist only once they are printed.
  const links: Links = { dependencies: [], imports: [], exports: [], stars: [] };
  const unlinked = ts.transpileModule(lowered.outputText, {
    fileName: 'module.js',
    compilerOptions: {
      ...sharedOptions,
      target: ts.ScriptTarget.ESNext,
      verbatimModuleSyntax: true,
    },
    transformers: { before: [addLoopHooks], after: [unlink(links, resolve)] },
  });
  return {
    path,
    ...links,
    code: unlinked.outputText,
    maps: [unlinked.sourceMapText!, ...loweredMaps],
  };
}

/** Instruments and lowers the entry and every file that it reaches. */
export function compile(program: Program): Compilation {
  const problems = Object.entries(program.files).flatMap(([path, text]) =>
    syntaxProblems(path, text),
  );
  const modules: CompiledModule[] = [];
  const paths = new Set([ENTRY]);
  for (const path of paths) {
    if (problems.length > 0) return { modules: [], problems };
    const module = compileModule(path, program, problems);
    modules.push(module);
    for (const dependency of module.dependencies) paths.add(dependency);
  }
  return { modules, problems };
}
