/**
 * Gives coverage tools the figures of the untraced run. Dropping the ranges of added code would not
 * do: an added `&&` also cuts short the range before it. So each counter that V8 would have put in
 * the plain code is read from the instrumented code's ranges, and the ranges are built anew.
 */
import type { Profiler } from 'node:inspector';
import { cached } from './cache.ts';
import type { InstrumentedScript, PlannedFunction, Offsets } from '../coverage/plan.ts';
import { OPEN, reportedRanges } from '../coverage/ranges.ts';

export interface CoveredScript extends InstrumentedScript {
  /** The project's folder and the file's path, for the cache. */
  root: string;
  file: string;
  /** The length of a wrapper that stands in front of the code, traced or not. */
  offset?: number;
}

type Coverage = Profiler.FunctionCoverage;

/** Ranges come outermost first. */
const countAt = ({ ranges }: Coverage, offset: number): number =>
  (
    ranges.findLast((range) => range.startOffset <= offset && offset < range.endOffset) ??
    ranges[0]!
  ).count;

/** V8 leaves `export` and `static` out of a function's span, and `;` out of a field's. */
function fitOf([start, end]: Offsets, [tracedStart, tracedEnd]: Offsets): number {
  const isInside = tracedStart <= start && end <= tracedEnd;
  return isInside ? start - tracedStart + tracedEnd - end : Infinity;
}

/** The coverage that V8 would have reported for `script.plain`, from that of `script.traced`. */
export function plainCoverage(functions: Coverage[], script: CoveredScript): Coverage[] {
  const { root, file, plain, traced, mappings, offset = 0 } = script;
  const [topLevel, ...planned] = cached(
    { root, slot: ['coverage', file], content: [plain, traced] },
    'planCoverage',
    [{ plain, traced, mappings }],
  );
  const byEnd = new Map<number, [PlannedFunction, PlannedFunction['spans'][number]][]>();
  for (const entry of planned) {
    for (const span of entry.spans) {
      const [, end] = span.traced;
      for (const key of entry.initializer ? [end, end - 1] : [end]) {
        byEnd.set(key, [...(byEnd.get(key) ?? []), [entry, span]]);
      }
    }
  }

  function rebuilt(coverage: Coverage, [start, end]: Offsets, entry?: PlannedFunction): Coverage {
    const { count } = coverage.ranges[0]!;
    const whole = { startOffset: start + offset, endOffset: end + offset, count };
    const counters = (coverage.isBlockCoverage ? (entry?.counters ?? []) : []).map((counter) => ({
      startOffset: counter.start + offset,
      endOffset: counter.end === undefined ? OPEN : counter.end + offset,
      count: Math.max(0, ...counter.probes.map((probe) => countAt(coverage, probe + offset))),
    }));
    return { ...coverage, ranges: reportedRanges(whole, counters) };
  }

  const spanOf = ({ ranges: [whole] }: Coverage): Offsets => [
    whole!.startOffset - offset,
    whole!.endOffset - offset,
  ];
  const wrappers = functions.filter((coverage) => {
    const [start, end] = spanOf(coverage);
    return start <= 0 && end >= traced.length;
  });

  return functions.flatMap((coverage) => {
    const [start, end] = spanOf(coverage);
    if (wrappers.includes(coverage)) {
      const entry = coverage === wrappers.at(-1) ? topLevel : undefined;
      return rebuilt(coverage, [start, end + plain.length - traced.length], entry);
    }
    const initializer = /^<\w+_initializer>$/.exec(coverage.functionName)?.[0];
    const [best] = (byEnd.get(end) ?? [])
      .map(([entry, span]) => ({ entry, span, fit: fitOf([start, end], span.traced) }))
      .filter(({ entry, fit }) => entry.initializer === initializer && fit < Infinity)
      .filter(({ span }) => initializer || /^[\w\s]*$/.test(traced.slice(span.traced[0], start)))
      .sort((a, b) => a.fit - b.fit);
    // Instrumenting added this function.
    if (!best) return [];
    const { traced: from, plain: to } = best.span;
    return rebuilt(coverage, [to[0] + start - from[0], to[1] + end - from[1]], best.entry);
  });
}
