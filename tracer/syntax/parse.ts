import * as ts from 'typescript';
import { InputError } from '../trace/input-error.ts';
import { containsNode } from './nodes.ts';
import { hideSourcePhase } from './source-phase.ts';

/** Valid JavaScript that TypeScript rejects but still parses: old octals, and `a?.#b`. */
const TOLERATED = new Set([1121, 1487, 1488, 1489, 18030]);

function scriptKind(filename: string): ts.ScriptKind {
  if (/\.tsx$/i.test(filename)) return ts.ScriptKind.TSX;
  return /\.[cm]?ts$/i.test(filename) ? ts.ScriptKind.TS : ts.ScriptKind.JS;
}

interface Mistake {
  start: number;
  message: string;
}

function parserError(source: ts.SourceFile): Mistake | undefined {
  const { parseDiagnostics } = source as unknown as {
    parseDiagnostics: ts.DiagnosticWithLocation[];
  };
  const error = parseDiagnostics.find(({ code }) => !TOLERATED.has(code));
  return (
    error && {
      start: error.start,
      message: ts.flattenDiagnosticMessageText(error.messageText, ' '),
    }
  );
}

/** Text that may hold one of the mistakes below, so that other files are spared the search. */
const SUSPICIOUS = /\.\.\.[^(),.]*,\s*\)|\n[ \t]*=>/;

/** The parser lets these pass and lowering mends them, which would make a broken program run. */
function mendedMistake(source: ts.SourceFile): Mistake | undefined {
  const mistakeIn = (node: ts.Node): Mistake | undefined => {
    const parameters =
      ts.isFunctionLike(node) && 'body' in node && node.body ? node.parameters : undefined;
    if (parameters?.hasTrailingComma && parameters.at(-1)?.dotDotDotToken) {
      return {
        start: parameters.end - 1,
        message: 'A rest parameter may not have a trailing comma.',
      };
    }
    const arrow = ts.isArrowFunction(node) ? node.equalsGreaterThanToken : undefined;
    if (arrow && source.text.slice(arrow.pos, arrow.end).includes('\n')) {
      return { start: arrow.end - 2, message: 'A line break may not come before an arrow.' };
    }
    return undefined;
  };
  let found: Mistake | undefined;
  if (SUSPICIOUS.test(source.text)) containsNode(source, (node) => !!(found = mistakeIn(node)));
  return found;
}

export function parse(code: string, filename: string, shownName: string): ts.SourceFile {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  const source = ts.createSourceFile(
    filename,
    hideSourcePhase(code),
    options,
    false,
    scriptKind(filename),
  );
  source.text = code;
  const error = parserError(source) ?? mendedMistake(source);
  if (!error) return source;
  const { line, character } = source.getLineAndCharacterOfPosition(error.start);
  throw new InputError(`${shownName}:${line + 1}:${character + 1}: syntax error: ${error.message}`);
}
