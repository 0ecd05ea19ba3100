import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Analysis, Finding } from '../../tracer/analysis/finding.ts';
import { buildStory } from '../../tracer/analysis/story/build.ts';
import type { Story } from '../../tracer/analysis/story/story.ts';
import type { Trace } from '../../tracer/trace/format.ts';

const KEPT_STORIES = 8;

/** A trace with the look-ups that its views share. */
export interface RunModel {
  trace: Trace;
  analysis: Analysis;
  /** For each class, the indices of its constructions and static initializations. */
  constructionsOf: number[][];
  /** The findings that are about one construction's object. */
  findingsIn(construction: number): Finding[];
  story(construction: number): Story;
}

export function createRunModel(trace: Trace): RunModel {
  const analysis = analyze(trace);
  const constructionsOf = trace.classes.map((): number[] => []);
  trace.constructions.forEach((each, index) => constructionsOf[each.class]?.push(index));

  const findings = new Map<number, Set<Finding>>();
  for (const finding of analysis.findings)
    for (const { construction } of finding.occurrences)
      findings.set(construction, (findings.get(construction) ?? new Set<Finding>()).add(finding));

  const stories = new Map<number, Story>();
  return {
    trace,
    analysis,
    constructionsOf,
    findingsIn: (construction) => [...(findings.get(construction) ?? [])],
    story(construction) {
      if (!stories.has(construction)) {
        if (stories.size >= KEPT_STORIES) stories.clear();
        stories.set(construction, buildStory(trace, analysis, construction));
      }
      return stories.get(construction)!;
    },
  };
}
