import type { Analysis, Finding, Location } from '../../analysis/finding.ts';
import { linesOf } from '../../analysis/story/source-text.ts';
import type { Story } from '../../analysis/story/story.ts';
import type { Trace } from '../../trace/format.ts';
import { excerptOf, LONGEST_LINE, type Lines } from './excerpt.ts';

export const EXHIBIT_VERSION = 1;

/** All that an embed can show, and nothing else of the trace. */
export interface Exhibit {
  /** Tells an exhibit from a trace. */
  exhibit: typeof EXHIBIT_VERSION;
  stories: Story[];
  /** Those that the stories mark. */
  findings: Finding[];
  files: { path: string; lines: Lines }[];
  /** How many more findings the trace has. */
  otherFindings: number;
}

/** The findings that a story marks, in the order of their first marks. */
export function findingsIn(story: Story, findings: Finding[]): Finding[] {
  return [...new Set(story.marks.map((mark) => mark.finding))].flatMap(
    (index) => findings[index] ?? [],
  );
}

function excerpts(trace: Trace, places: Location[]): Exhibit['files'] {
  const sources = new Map(trace.files.map((file) => [file.path, file]));
  const files = new Map<string, Lines>();
  for (const at of places) {
    const source = sources.get(at.file);
    if (!source?.text) continue;
    const all = linesOf(source);
    const lines = files.get(at.file) ?? { length: all.length - (all.at(-1) === '' ? 1 : 0) };
    files.set(at.file, lines);
    const [first, last] = excerptOf(at, lines.length);
    for (let line = first; line <= last; line++) {
      lines[line - 1] = all[line - 1]?.slice(0, LONGEST_LINE);
    }
  }
  return [...files].map(([path, lines]) => ({ path, lines }));
}

export function exhibitOf(trace: Trace, analysis: Analysis, stories: Story[]): Exhibit {
  const shown = [...new Set(stories.flatMap((story) => findingsIn(story, analysis.findings)))];
  const places = [
    ...stories.flatMap(({ steps }) => steps.flatMap(({ at }) => at ?? [])),
    ...shown.flatMap(({ at, related }) => [at, ...related.flatMap((half) => half.at ?? [])]),
  ];
  return {
    exhibit: EXHIBIT_VERSION,
    // Positions within the trace are dropped: they shift when unrelated code changes.
    stories: stories.map((story, index) => ({
      ...story,
      construction: story.construction < 0 ? -1 : index,
      steps: story.steps.map((step) => ({ ...step, origin: undefined })),
      spans: story.spans.map((span) => ({ ...span, construction: undefined })),
      marks: story.marks.map((mark) => ({
        ...mark,
        finding: shown.indexOf(analysis.findings[mark.finding]!),
      })),
    })),
    findings: shown.map((finding) => ({
      ...finding,
      occurrences: [],
      related: finding.related.map(({ label, at }) => ({ label, at })),
    })),
    files: excerpts(trace, places),
    otherFindings: analysis.findings.length - shown.length,
  };
}
