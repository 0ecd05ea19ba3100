import type { Analysis } from '../../analysis/finding.ts';
import type { Story } from '../../analysis/story/story.ts';
import type { Trace } from '../../trace/format.ts';

export function storyOfFinding(trace: Trace, analysis: Analysis, index: number): Story {
  const finding = analysis.findings[index]!;
  return {
    construction: -1,
    kind: 'static',
    className: finding.className,
    title: `class ${finding.className}`,
    count: 1,
    outcome: 'threw',
    lanes: [{ name: finding.at.file, kind: 'traced' }],
    steps: [
      { kind: 'fault', label: finding.kind, sentence: finding.message, at: finding.at, span: 0 },
    ],
    spans: [
      {
        kind: 'body',
        label: `class ${finding.className}`,
        lane: 0,
        start: 0,
        end: 0,
        threw: true,
        virtual: false,
        startsFolded: false,
      },
    ],
    lifelines: [],
    marks: [{ finding: index, step: 0 }],
    notices: [],
  };
}
