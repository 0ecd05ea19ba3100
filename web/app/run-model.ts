import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Analysis, Finding } from '../../tracer/analysis/finding.ts';
import { inquire, type Inquiry } from '../../tracer/analysis/history/histories.ts';
import { buildStory } from '../../tracer/story/build.ts';
import { hasOwnStory, storyOfFinding } from '../../tracer/story/finding-story.ts';
import { historyStories } from '../../tracer/story/history-story.ts';
import type { Story } from '../../tracer/story/story.ts';
import { isFollowable } from '../../tracer/trace/followed-name.ts';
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
  storyOfFinding(finding: number): Story;
  /** Undefined for what is no name, such as a symbol. */
  inquiry(name: string | undefined): Inquiry | undefined;
  storyOfHistory(name: string, nth: number): Story;
}

export function createRunModel(trace: Trace): RunModel {
  const analysis = analyze(trace);
  const constructionsOf = trace.classes.map((): number[] => []);
  trace.constructions.forEach((each, index) => constructionsOf[each.class]?.push(index));

  const findings = new Map<number, Set<Finding>>();
  for (const finding of analysis.findings)
    for (const { construction } of finding.occurrences)
      findings.set(construction, (findings.get(construction) ?? new Set<Finding>()).add(finding));

  const stories = new Map<string, Story>();
  function kept(key: string, build: () => Story): Story {
    if (!stories.has(key)) {
      if (stories.size >= KEPT_STORIES) stories.clear();
      stories.set(key, build());
    }
    return stories.get(key)!;
  }
  const story = (construction: number): Story =>
    kept(`construction ${construction}`, () => buildStory(trace, analysis, construction));
  const inquiries = new Map<string, Inquiry>();
  function inquiry(name: string | undefined): Inquiry | undefined {
    if (name === undefined || !isFollowable(name)) return undefined;
    if (!inquiries.has(name)) inquiries.set(name, inquire(trace, name));
    return inquiries.get(name);
  }
  return {
    inquiry,
    storyOfHistory: (name, nth) =>
      kept(
        `history ${nth} of ${name}`,
        () => historyStories(trace, inquiry(name)!, nth, nth + 1)[0]!,
      ),
    trace,
    analysis,
    constructionsOf,
    findingsIn: (construction) => [...(findings.get(construction) ?? [])],
    story,
    storyOfFinding(index) {
      const finding = analysis.findings[index]!;
      return hasOwnStory(trace, finding)
        ? kept(`finding ${index}`, () => storyOfFinding(trace, analysis, index))
        : story(finding.occurrences[0]!.construction);
    },
  };
}
