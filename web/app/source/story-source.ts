import { catalogue } from '../../../tracer/analysis/catalogue.ts';
import type { Finding, Location } from '../../../tracer/analysis/finding.ts';
import type { Story } from '../../../tracer/story/story.ts';
import type { PlaceLink } from '../editor-link.ts';
import type { RunModel } from '../run-model.ts';
import type { SourceNote } from './source-line.ts';
import { createSourcePane, type SourcePane } from './source-pane.ts';
import type { StepIndex } from './step-index.ts';

export interface StorySource extends Omit<SourcePane, 'show'> {
  show(step: number): void;
  showPlace(at: Location): void;
}

export interface StorySourceOptions {
  label: string;
  link?: PlaceLink;
  onStep(step: number): void;
  onPick(file: string, line: number, column?: number): void;
}

function notesOf({ kind, severity, at, related }: Finding): SourceNote[] {
  const halves = related.flatMap((half): SourceNote[] =>
    half.at ? [{ at: half.at, tone: 'info', text: half.label.replaceAll('`', '') }] : [],
  );
  return [{ at, tone: severity, text: catalogue[kind].title.replaceAll('`', '') }, ...halves];
}

/** The source pane for a story, with both halves of each of its findings pointed out. */
export function createStorySource(
  { trace, analysis }: RunModel,
  story: Story,
  index: StepIndex,
  { label, link, onStep, onPick }: StorySourceOptions,
): StorySource {
  const findings = new Set(story.marks.map((mark) => analysis.findings[mark.finding]!));
  const all = [...findings].flatMap(notesOf);
  const notes = [
    ...new Map(all.map((note) => [`${note.at.file}:${note.at.line} ${note.text}`, note])).values(),
  ];
  const pane = createSourcePane({
    files: trace.files,
    paths: [...new Set([...notes.map((note) => note.at.file), ...index.files])],
    label,
    link,
    notes,
    ranAt: index.ranAt,
    onPick,
    onMove(file, line, direction) {
      const step = index.stepBeyond(file, line, direction);
      if (step !== undefined) onStep(step);
    },
  });
  return {
    ...pane,
    show(step) {
      const mark = story.marks.find((each) => each.step === step);
      const finding = mark && analysis.findings[mark.finding];
      pane.show(finding?.at ?? story.steps[step]?.at, finding?.related[0]?.at);
    },
    showPlace: (at) => pane.show(at),
  };
}
