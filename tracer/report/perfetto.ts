import type { Analysis, Location } from '../analysis/finding.ts';
import type { Story } from '../story/story.ts';
import { printable } from '../trace/printable.ts';

/** An event of the Trace Event Format. */
interface TraceEvent {
  ph: 'M' | 'X' | 'i' | 's' | 'f';
  name: string;
  pid: number;
  tid?: number;
  cat?: string;
  ts?: number;
  dur?: number;
  /** An instant's scope, a flow's identity, and what a flow's end binds to. */
  s?: 't' | 'g';
  id?: number;
  bp?: 'e';
  args?: Record<string, unknown>;
}

/** The axis is order, not time: each step takes one millisecond, in the format's microseconds. */
const STEP = 1000;
const CLASSES = 1;
const FIELDS = 2;

const sourceOf = (at: Location | undefined): string | undefined =>
  at && `${at.file}:${at.line}:${at.column}`;
const middleOf = (step: number): number => step * STEP + STEP / 2;

/** Thread ids are unique across both groups, since viewers take them for the system's. */
const laneTrack = (lane: number): { pid: number; tid: number } => ({
  pid: CLASSES,
  tid: 10 + lane,
});
const fieldTrack = (story: Story, lifeline: number): { pid: number; tid: number } => ({
  pid: FIELDS,
  tid: 10 + story.lanes.length + lifeline,
});
const trackOfStep = (story: Story, step: number): { pid: number; tid: number } =>
  laneTrack(story.spans[story.steps[step]!.span ?? -1]?.lane ?? 0);

function names(story: Story): TraceEvent[] {
  const tracks = [
    ...story.lanes.map(({ name }, lane) => ({ name, track: laneTrack(lane) })),
    ...story.lifelines.map(({ name }, lifeline) => ({ name, track: fieldTrack(story, lifeline) })),
  ];
  return [
    { ph: 'M', name: 'process_name', pid: CLASSES, args: { name: story.title } },
    { ph: 'M', name: 'process_name', pid: FIELDS, args: { name: `fields of ${story.className}` } },
    ...tracks.flatMap(({ name, track }): TraceEvent[] => [
      { ph: 'M', name: 'thread_name', ...track, args: { name } },
      { ph: 'M', name: 'thread_sort_index', ...track, args: { sort_index: track.tid } },
    ]),
  ];
}

function slices(story: Story): TraceEvent[] {
  const spans = story.spans.map(
    ({ label, kind, lane, start, end, at, threw, virtual }): TraceEvent => ({
      ph: 'X',
      name: label,
      cat: kind,
      ...laneTrack(lane),
      ts: start * STEP,
      dur: (end - start + 1) * STEP,
      args: {
        what: story.steps[start]!.sentence,
        source: sourceOf(at),
        threw: threw || undefined,
        virtual: virtual || undefined,
      },
    }),
  );
  const states = story.lifelines.flatMap(({ changes }, lifeline) =>
    changes.map(({ step, state, value, bare }, index): TraceEvent => ({
      ph: 'X',
      name: state === 'set' ? (value ?? 'set') : bare ? 'declared, unset' : 'undefined',
      cat: state,
      ...fieldTrack(story, lifeline),
      ts: step * STEP,
      dur: ((changes[index + 1]?.step ?? story.steps.length) - step) * STEP,
    })),
  );
  const waits = story.waits.map(({ label, lane, start, end = story.steps.length }): TraceEvent => ({
    ph: 'X',
    name: label,
    cat: 'wait',
    ...laneTrack(lane),
    ts: start * STEP,
    dur: (end - start) * STEP,
  }));
  const breaks = story.breaks.map(({ step, label }): TraceEvent => ({
    ph: 'i',
    s: 'g',
    name: label,
    cat: 'break',
    ...laneTrack(0),
    ts: step * STEP,
  }));
  return [...spans, ...waits, ...states, ...breaks];
}

function instants(story: Story): TraceEvent[] {
  return story.steps.flatMap(({ kind, label, sentence, at, value }, step): TraceEvent[] => {
    if (kind === 'enter') return [];
    const args = { step: step + 1, what: sentence, source: sourceOf(at), value };
    return [
      {
        ph: 'i',
        s: 't',
        name: label,
        cat: kind,
        ...trackOfStep(story, step),
        ts: middleOf(step),
        args,
      },
    ];
  });
}

function findings(story: Story, analysis: Analysis): TraceEvent[] {
  return story.marks.flatMap(({ finding, step, otherStep, lifeline }, index): TraceEvent[] => {
    const { kind: name, severity, message, why, fix, at } = analysis.findings[finding]!;
    const track = lifeline === undefined ? trackOfStep(story, step) : fieldTrack(story, lifeline);
    const args = { severity, message, why, fix, source: sourceOf(at) };
    const mark: TraceEvent = {
      ph: 'i',
      s: 't',
      name,
      cat: 'finding',
      ...track,
      ts: middleOf(step),
      args,
    };
    if (otherStep === undefined || otherStep === step) return [mark];
    const [from, to] = [Math.min(step, otherStep), Math.max(step, otherStep)];
    const flow = { name, cat: 'finding', id: index + 1 };
    return [
      mark,
      { ph: 's', ...flow, ...trackOfStep(story, from), ts: middleOf(from) },
      { ph: 'f', bp: 'e', ...flow, ...trackOfStep(story, to), ts: middleOf(to) },
    ];
  });
}

/** A story as Trace Event JSON, one event a line, for ui.perfetto.dev or chrome://tracing. */
export function renderPerfetto(story: Story, analysis: Analysis): string {
  // The sort is stable, so a span stays ahead of the children that start with it.
  const timed = [...slices(story), ...instants(story), ...findings(story, analysis)].sort(
    (a, b) => a.ts! - b.ts!,
  );
  const line = (value: unknown): string => printable(JSON.stringify(value));
  const events = [...names(story), ...timed].map(line).join(',\n');
  const about = line({ axis: 'One millisecond stands for one step.', notices: story.notices });
  return `{"displayTimeUnit":"ms","otherData":${about},"traceEvents":[\n${events}\n]}\n`;
}
