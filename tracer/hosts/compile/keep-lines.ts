/**
 * Puts lowered code back on the lines that it came from. Some line numbers pass no source map, such
 * as the one that `node:test` prints for a failed test.
 */
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import ts from 'typescript';
import { hasRareBreaks } from '../../trace/lines.ts';
import type { SourceMap } from '../source-maps/source-maps.ts';

/** The lines that start inside a template or a string, where a line break is part of the value. */
function linesInLiterals(code: string): Set<number> {
  const lines = new Set<number>();
  if (!/`|\\\r?\n/.test(code)) return lines;
  const file = ts.createSourceFile('module.js', code, ts.ScriptTarget.Latest);
  const lineAt = (offset: number): number => file.getLineAndCharacterOfPosition(offset).line;
  const pending: ts.Node[] = [file];
  for (const node of pending) {
    if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) {
      const last = lineAt(node.end);
      for (let line = lineAt(node.getStart(file)) + 1; line <= last; line++) lines.add(line);
    }
    ts.forEachChild(node, (child) => void pending.push(child));
  }
  return lines;
}

/** The longest run of indices whose values rise. It leaves out what the compiler moved or added. */
function longestRisingRun(values: (number | undefined)[]): Set<number> {
  const ends: number[] = [];
  const previous = new Map<number, number | undefined>();
  values.forEach((value, index) => {
    if (value === undefined) return;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]!]! < value) low = middle + 1;
      else high = middle;
    }
    if (values[ends[low] ?? -1] === value) return;
    previous.set(index, ends[low - 1]);
    ends[low] = index;
  });
  const run = new Set<number>();
  for (let index = ends.at(-1); index !== undefined; index = previous.get(index)) run.add(index);
  return run;
}

/** TypeScript ends every statement with `;`, so its line breaks can be dropped or repeated. */
export function keepLines(code: string, map: SourceMap): { code: string; map: SourceMap } {
  // These count as line breaks in the map, but can stand in a string.
  if (hasRareBreaks(code)) return { code, map };
  const segments = decode(map.mappings);
  const fixed = linesInLiterals(code);
  const input = code.split('\n');
  const origins = input.map((_, index) =>
    fixed.has(index) ? undefined : segments[index]?.[0]?.[2],
  );
  const anchors = longestRisingRun(origins);

  const lines = [''];
  const moved: SourceMapSegment[][] = [[]];
  input.forEach((text, index) => {
    const mustBreak = fixed.has(index) || /\/\/|^#!|\r$/.test(input[index - 1] ?? '');
    const line = Math.max(
      lines.length - (mustBreak ? 0 : 1),
      anchors.has(index) ? origins[index]! : 0,
    );
    while (lines.length <= line) {
      lines.push('');
      moved.push([]);
    }
    if (lines[line]) lines[line] += ' ';
    const shift = lines[line]!.length;
    for (const segment of segments[index] ?? []) {
      segment[0] += shift;
      moved[line]!.push(segment);
    }
    lines[line] += text;
  });
  return { code: lines.join('\n'), map: { ...map, mappings: encode(moved) } };
}
