import type { Analysis, Finding } from '../analysis/finding.ts';
import type { Trace } from '../trace/format.ts';
import { buildStory } from './build.ts';
import { lateUseStory } from './late-use-story.ts';
import { moduleStory } from './module-story.ts';
import { PREDICTED } from './notices.ts';
import type { Story } from './story.ts';

/** Whether a finding is about more than one construction can show: what came after it, or the loading of files. */
export function hasOwnStory(trace: Trace, finding: Finding): boolean {
  const { lateUse, cycle, fault = -1, occurrences } = finding;
  const isAboutLoading = cycle !== undefined || trace.faults[fault]?.loadOrder !== undefined;
  return lateUse !== undefined || isAboutLoading || occurrences.length === 0;
}

/** The story that shows a finding best. */
export function storyOfFinding(trace: Trace, analysis: Analysis, index: number): Story {
  const finding = analysis.findings[index]!;
  if (finding.lateUse !== undefined) return lateUseStory(trace, analysis, index);
  if (!hasOwnStory(trace, finding))
    return buildStory(trace, analysis, finding.occurrences[0]!.construction);
  const story = moduleStory(trace, finding, index);
  return finding.predicted ? { ...story, predicted: true, notices: [PREDICTED] } : story;
}
