/** Prints a file with its source map, without lowering it. TypeScript exports but does not type these parts. */
import * as ts from 'typescript';
import type { SourceMap } from './options.ts';

interface Writer {
  getText(): string;
}
interface MapGenerator {
  toJSON(): SourceMap;
}
interface Internals {
  createTextWriter(newLine: string): Writer;
  createSourceMapGenerator(
    host: object,
    file: string,
    sourceRoot: string,
    folder: string,
    options: object,
  ): MapGenerator;
}
interface FilePrinter {
  writeFile(file: ts.SourceFile, writer: Writer, generator: MapGenerator): void;
}

const internals = ts as unknown as Internals;
const host = {
  getCurrentDirectory: (): string => '/',
  getCanonicalFileName: (name: string): string => name,
};

/** Comments that bundlers, coverage tools and licences need. A file without one is quicker to print without any. */
const TOOL_COMMENT =
  /[@#]__[A-Z]|webpack[A-Z]|@vite|@ngInject|@license|@preserve|\/\*!|(istanbul|[cv]8) ignore|sourceURL|@refresh/;

export function print(file: ts.SourceFile): { code: string; mappings: string } {
  const writer = internals.createTextWriter('\n');
  const generator = internals.createSourceMapGenerator(host, '', '', '/', {});
  const options = {
    newLine: ts.NewLineKind.LineFeed,
    sourceMap: true,
    target: ts.ScriptTarget.ESNext,
    neverAsciiEscape: true,
    removeComments: !TOOL_COMMENT.test(file.text),
  };
  (ts.createPrinter(options) as unknown as FilePrinter).writeFile(file, writer, generator);
  return { code: writer.getText(), mappings: generator.toJSON().mappings };
}
