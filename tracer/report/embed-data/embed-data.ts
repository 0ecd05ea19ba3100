import type { Analysis, Finding, Location } from '../../analysis/finding.ts';
import { findingsOf } from '../../story/focus.ts';
import { linesOf } from '../../trace/source-text.ts';
import type { Story } from '../../story/story.ts';
import type { Trace } from '../../trace/format.ts';
import { excerptOf, LONGEST_LINE, type Lines } from './excerpt.ts';

export const EMBED_DATA_VERSION = 2;

/** All that an embed can show, and nothing else of the trace. */
export interface EmbedData {
  /** The version. Published pages hold this key, and it tells their data from a trace. */
  exhibit: typeof EMBED_DATA_VERSION;
  stories: Story[];
  /** Those that the stories mark. */
  findings: Finding[];
  files: { path: string; lines: Lines }[];
  /** How many more findings the trace has. */
  otherFindings: number;
}

/** The findings that a story marks, gravest first. */
export function findingsIn(story: Story, findings: Finding[]): Finding[] {
  return findingsOf(story).flatMap((index) => findings[index] ?? []);
}

function excerpts(trace: Trace, places: Location[]): EmbedData['files'] {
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

export function embedDataOf(trace: Trace, analysis: Analysis, stories: Story[]): EmbedData {
  const marked = new Set(stories.flatMap(findingsOf));
  const shown = analysis.findings.filter((_, index) => marked.has(index));
  const places = [
    ...stories.flatMap(({ steps }) => steps.flatMap(({ at }) => at ?? [])),
    ...shown.flatMap(({ at, related }) => [at, ...related.flatMap((half) => half.at ?? [])]),
  ];
  return {
    exhibit: EMBED_DATA_VERSION,
    // Positions within the trace are dropped: they shift when unrelated code changes.
    stories: stories.map((story, index) => ({
      ...story,
      construction: story.construction < 0 ? -1 : index,
      steps: story.steps.map((step) => ({ ...step, origin: undefined })),
      spans: story.spans.map((span) => ({ ...span, construction: undefined })),
      observations: story.observations.map((mark, observation) => ({ ...mark, observation })),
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
