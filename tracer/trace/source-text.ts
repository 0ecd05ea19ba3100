import type { Site, SourceFile, Trace } from './format.ts';
import { splitLines } from './lines.ts';

const splitFiles = new WeakMap<SourceFile, string[]>();

/** A file's lines, broken where ECMAScript breaks them. */
export function linesOf(file: SourceFile): string[] {
  let lines = splitFiles.get(file);
  if (!lines) splitFiles.set(file, (lines = splitLines(file.text)));
  return lines;
}

/** A site's source text, or undefined if it is missing or longer than `limit`. */
export function textOf(trace: Trace, site: Site, limit: number): string | undefined {
  const file = trace.files[site.file];
  if (!file?.text || site.endLine - site.line > limit) return undefined;
  const lines = linesOf(file).slice(site.line - 1, site.endLine);
  if (lines.length === 0) return undefined;
  lines[lines.length - 1] = lines.at(-1)!.slice(0, site.endColumn - 1);
  lines[0] = lines[0]!.slice(site.column - 1);
  const length = lines.reduce((sum, line) => sum + line.length, 0);
  return length > limit ? undefined : lines.join('\n');
}

/** Whether a constructor's body holds no statement besides its super call. */
export function isBlankBody(trace: Trace, site: Site): boolean {
  const text = textOf(trace, site, 400);
  if (text === undefined) return false;
  const statements = text.replace(/\/\/.*|\/\*[^]*?\*\//g, '').replace(/\bsuper\s*\([^;\n]*\)/, '');
  return /^[\s{};]*$/.test(statements);
}
