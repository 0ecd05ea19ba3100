import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import * as ts from 'typescript';
import { transformFile } from './file.ts';
import { isInstrumented } from './marker.ts';
import type { SourceMap, TransformOptions } from './options.ts';
import { parse } from './parse.ts';
import { tracePath, workingFolder } from './paths.ts';
import { print } from './print/print.ts';

export interface InstrumentOptions extends TransformOptions {
  /** Its ending decides the syntax, and the trace names the file by it. */
  filename: string;
}

export interface Instrumented {
  /** The same language as the input: types and JSX are left for the project's compiler. */
  code: string;
  /** To the original sources, through `inputMap` if there is one. */
  map: SourceMap;
  /** To the code that was passed in. */
  ownMap: SourceMap;
  /** False if the code was instrumented already or has nothing to observe, and so is unchanged. */
  instrumented: boolean;
}

/** Compilers look for these above the first statement, which is now ours. */
function pragmas(code: string, filename: string): string[] {
  const comments = (ts.getLeadingCommentRanges(code, 0) ?? []).map(({ pos, end }) =>
    code.slice(pos, end),
  );
  const kept = comments.flatMap((comment) => {
    if (/^\/\/\/\s*</.test(comment)) return [comment];
    return (comment.match(/@(jsx\w*[ \t]+[^\s*]+|flow\b)/g) ?? []).map(
      (pragma) => `/** ${pragma} */`,
    );
  });
  return /\.[cm]?tsx?$/i.test(filename) ? [...kept, '// @ts-nocheck'] : kept;
}

function sameLines(code: string): string {
  return `AAAA${';AACA'.repeat(code.split('\n').length - 1)}`;
}

/** Adds the recorder's hooks to one file. Throws an InputError, with its position, on a syntax error. */
export function instrument(input: string, options: InstrumentOptions): Instrumented {
  if (typeof input !== 'string')
    throw new TypeError('instrument() takes the source code as a string.');
  if (typeof options?.filename !== 'string')
    throw new TypeError("instrument() needs the file's name: instrument(code, { filename }).");
  const { filename, inputMap } = options;
  const code = input.replace(/^\uFEFF/, '');
  const source = isInstrumented(code)
    ? undefined
    : parse(code, filename, tracePath(filename, options.root ?? workingFolder()));
  const transformer: ts.TransformerFactory<ts.SourceFile> = (context) => (file) =>
    transformFile(file, context, { ...options, printsOnly: true });
  const result = source && ts.transform(source, [transformer], { target: ts.ScriptTarget.ESNext });
  const instrumented = !!result && result.transformed[0] !== source;
  const output = instrumented
    ? print(result.transformed[0]!, source, pragmas(code, filename))
    : { code: input, mappings: sameLines(input) };
  result?.dispose();

  const name = filename.split(/[\\/]/).at(-1)!;
  const ownMap: SourceMap = {
    version: 3,
    file: name,
    sources: [name],
    sourcesContent: [code],
    names: [],
    mappings: output.mappings,
  };
  if (!inputMap) return { code: output.code, map: ownMap, ownMap, instrumented };
  const composed = remapping([ownMap, inputMap] as SourceMapInput[], () => null);
  return { code: output.code, map: { ...composed } as SourceMap, ownMap, instrumented };
}
