import ts from 'typescript';
import { InputError } from '../trace/input-error.ts';

/** TypeScript rejects old octal forms that scripts may use; its printer keeps them as they are. */
const LEGACY_OCTALS = new Set([1121, 1487, 1488, 1489]);

function scriptKind(filename: string): ts.ScriptKind {
  if (/\.tsx$/i.test(filename)) return ts.ScriptKind.TSX;
  return /\.[cm]?ts$/i.test(filename) ? ts.ScriptKind.TS : ts.ScriptKind.JS;
}

export function parse(code: string, filename: string, shownName: string): ts.SourceFile {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  const source = ts.createSourceFile(filename, code, options, false, scriptKind(filename));
  const { parseDiagnostics } = source as unknown as {
    parseDiagnostics: ts.DiagnosticWithLocation[];
  };
  const error = parseDiagnostics.find(({ code }) => !LEGACY_OCTALS.has(code));
  if (!error) return source;
  const { line, character } = source.getLineAndCharacterOfPosition(error.start);
  const message = ts.flattenDiagnosticMessageText(error.messageText, ' ');
  throw new InputError(`${shownName}:${line + 1}:${character + 1}: syntax error: ${message}`);
}
