/** A bundle mixes the project's code with its dependencies', and its map's `ignoreList` tells which is which. */
import { AnyMap, decodedMappings, type SectionedSourceMapInput } from '@jridgewell/trace-mapping';
import * as ts from 'typescript';
import type { TransformOptions } from './options.ts';

/** A function's hooks have to see these, wherever the statement came from. */
const AFFECTS_FUNCTION = /\b(?:await|yield|super)\b/;

function hasOffsetIn(sorted: number[], start: number, end: number): boolean {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < start) low = middle + 1;
    else high = middle;
  }
  return low < sorted.length && sorted[low]! < end;
}

/**
 * A test for the functions, classes and statements that come from ignored sources alone, and so get
 * no hooks. There is none if the map ignores every source: then the host has asked for this very file.
 */
export function ignoredCode(
  source: ts.SourceFile,
  inputMap: TransformOptions['inputMap'],
): ((node: ts.Node) => boolean) | undefined {
  if (!inputMap) return undefined;
  const map = new AnyMap(inputMap as SectionedSourceMapInput);
  const ignoredSources = new Set(map.ignoreList);
  if (ignoredSources.size === 0 || ignoredSources.size === map.sources.length) return undefined;

  const ignored: number[] = [];
  const traced: number[] = [];
  const lineStarts = source.getLineStarts();
  decodedMappings(map).forEach((segments, line) => {
    for (const [column, index] of segments) {
      if (index === undefined || line >= lineStarts.length) continue;
      (ignoredSources.has(index) ? ignored : traced).push(lineStarts[line]! + column);
    }
  });

  return (node) => {
    const isStatement = ts.isVariableStatement(node) || ts.isExpressionStatement(node);
    if (node.pos < 0 || !(isStatement || ts.isFunctionLike(node) || ts.isClassLike(node)))
      return false;
    const start = node.getStart(source);
    if (hasOffsetIn(traced, start, node.end) || !hasOffsetIn(ignored, start, node.end))
      return false;
    return !isStatement || !AFFECTS_FUNCTION.test(source.text.slice(start, node.end));
  };
}
