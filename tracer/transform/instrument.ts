import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import type ts from 'typescript';
import { transformFile } from './file.ts';
import { isInstrumented } from './marker.ts';
import type { Follow, SourceMap, TransformOptions } from './options.ts';
import { parse } from '../syntax/parse.ts';
import { tracePath, workingFolder } from './paths.ts';
import { type PackedSplices, mappingsOf } from './print/mappings.ts';
import { TextEditor } from './print/text-editor.ts';

export interface InstrumentOptions extends TransformOptions {
  /** Its ending decides the syntax, and the trace names the file by it. */
  filename: string;
  /** Leaves the sites and the source out of the code. The recorder then asks `tableOf` for them. */
  separateTable?: boolean | undefined;
  /** False if no compiler checks the output's types, which saves TypeScript a line of `@ts-nocheck`. */
  typeChecked?: boolean | undefined;
  /** Adds the hooks that follow one name through the whole run. */
  follow?: Follow | undefined;
}

export interface Instrumented {
  /** The same language as the input: types and JSX are left for the project's compiler. */
  code: string;
  /** To the original sources, through `inputMap` if there is one. Made when it is first read. */
  map: SourceMap;
  /** To the code that was passed in. */
  ownMap: SourceMap;
  /** False if the code was instrumented already or has nothing to observe, and so is unchanged. */
  instrumented: boolean;
  /** What the recorder knows the file by. */
  id?: string | undefined;
  /** With `separateTable`, what `tableOf(id)` has to give. */
  table?: string | undefined;
}

type Output = Omit<Instrumented, 'map' | 'ownMap'> & { mappings(): string };

/** It would describe the code as it was. */
const MAP_COMMENT = /^[ \t]*\/\/[#@] sourceMappingURL=.*/gm;
const SHEBANG = /^#!.*(\r\n?|\n)/;

function unchanged(code: string): Output {
  const mappings = (): string => `AAAA${';AACA'.repeat(code.split('\n').length - 1)}`;
  return { code, instrumented: false, mappings };
}

/** Apart from `edit`, so that the closure keeps neither the syntax tree nor the splices alive. */
function print(
  text: string,
  { code, splices }: { code: string; splices: PackedSplices },
  unchecked: boolean,
): Pick<Output, 'code' | 'mappings'> {
  if (!unchecked) return { code, mappings: () => mappingsOf(text, splices) };
  const shebang = SHEBANG.exec(code)?.[0] ?? '';
  return {
    code: `${shebang}// @ts-nocheck\n${code.slice(shebang.length)}`,
    mappings: () => mappingsOf(text, splices, shebang ? 1 : 0),
  };
}

/** Is shown what spares a host making a map that it may never need. */
export type Inspect = (splices: PackedSplices) => void;

function edit(
  source: ts.SourceFile,
  options: InstrumentOptions,
  inspect: Inspect,
): Output | undefined {
  const editor = new TextEditor(source);
  const file = transformFile(source, editor, options);
  if (!file) return undefined;
  const { end } = source.statements;
  for (const { index, 0: comment } of source.text.slice(end).matchAll(MAP_COMMENT))
    editor.splices.open('', end + index, end + index + comment.length);
  const unchecked = options.typeChecked !== false && /\.[cm]?tsx?$/i.test(options.filename);
  const spliced = editor.finish().apply();
  inspect(spliced.splices);
  return {
    ...print(source.text, spliced, unchecked),
    instrumented: true,
    id: file.id,
    table: options.separateTable ? file.table.join('') : undefined,
  };
}

/** Adds the recorder's hooks to one file. Throws an InputError, with its position, on a syntax error. */
export function instrument(input: string, options: InstrumentOptions): Instrumented {
  return instrumentAndInspect(input, options, () => {});
}

export function instrumentAndInspect(
  input: string,
  options: InstrumentOptions,
  inspect: Inspect,
): Instrumented {
  if (typeof input !== 'string')
    throw new TypeError('instrument() takes the source code as a string.');
  if (typeof options?.filename !== 'string')
    throw new TypeError("instrument() needs the file's name: instrument(code, { filename }).");
  const { filename, inputMap } = options;
  const code = input.replace(/^\uFEFF/, '');
  const shownName = tracePath(filename, options.root ?? workingFolder());
  const edited = isInstrumented(code)
    ? undefined
    : edit(parse(code, filename, shownName), options, inspect);
  const { mappings, ...output } = edited ?? unchanged(input);

  const name = filename.split(/[\\/]/).at(-1)!;
  let ownMap: SourceMap | undefined;
  let map: SourceMap | undefined;
  const own = (): SourceMap =>
    (ownMap ??= {
      version: 3,
      file: name,
      sources: [name],
      sourcesContent: [code],
      names: [],
      mappings: mappings(),
    });
  return {
    ...output,
    get ownMap() {
      return own();
    },
    get map() {
      if (!inputMap) return own();
      return (map ??= {
        ...remapping([own(), inputMap] as SourceMapInput[], () => null),
      } as SourceMap);
    },
  };
}
