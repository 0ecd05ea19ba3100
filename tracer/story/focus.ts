import { librarySpans } from './library.ts';
import type { Mark, Span, Story } from './story.ts';

/** What a picture shows of a story. A span shows if its first step does. */
export interface Focus {
  /** 1 for each step that shows. */
  steps: Uint8Array;
  /** The findings that are put into words. */
  findings: number[];
  /** Whether a member that only hidden steps touch has a row too. */
  allFields: boolean;
  /** The lifeline that gets the first row. */
  leading?: number;
}

/** How far after a finding's step to look for the write that its value went into. */
const RESULT_DISTANCE = 4;
/** Of a long run of calls, this many at its inner end stay in the barest focus. */
const INNER_CALLS = 2;
/** And of any path, this many spans at each end. */
const PATH_END = 5;

/** With nothing to focus on, this many steps are shown one by one, and scroll if they must. */
const STEPPABLE = 120;

const isFunction = ({ kind }: Span): boolean =>
  kind === 'constructor' || kind === 'call' || kind === 'untraced';

/** The span in which a step happens. A span's first step happens in the span around it. */
export function homeOf({ steps, spans }: Story, step: number): number | undefined {
  const span = steps[step]?.span;
  return span !== undefined && spans[span]!.start === step ? spans[span]!.parent : span;
}

/** The spans around a step, outermost first. */
function pathTo({ steps, spans }: Story, step: number): number[] {
  const path: number[] = [];
  for (let span = steps[step]?.span; span !== undefined; span = spans[span]!.parent)
    path.push(span);
  return path.reverse();
}

/** The findings that a story marks, gravest first. */
export const findingsOf = ({ marks }: Story): number[] =>
  [...new Set(marks.map(({ finding }) => finding))].sort((a, b) => a - b);

/** The mark that a picture opens on. */
export const gravestMark = ({ marks }: Story): Mark | undefined =>
  marks.toSorted((a, b) => a.finding - b.finding)[0];

/** Both halves of each finding's first mark, the throw that ends the story, and what explains them. */
function stepsOf(story: Story, findings: number[]): number[] {
  const halves = findings.flatMap((finding) => {
    const mark = story.marks.find((each) => each.finding === finding);
    return mark ? [mark.step, mark.otherStep ?? mark.step] : [];
  });
  halves.push(...story.waits.map(({ start }) => start));
  story.steps.forEach(({ remark }, step) => remark && halves.push(step));
  const thrown = story.steps.findLastIndex(({ kind }) => kind === 'throw');
  return story.outcome === 'threw' && thrown >= 0 ? [...halves, thrown] : halves;
}

/**
 * The spans that lead to a step. Of each stretch of library code, only where it was entered and its
 * innermost function. A throw opens no folded span, since an overflow lies thousands deep.
 */
function wayTo(story: Story, library: boolean[], step: number): number[] {
  const { spans, steps } = story;
  const path = pathTo(story, step);
  const closed = path.findIndex((span) => spans[span]!.startsFolded);
  if (steps[step]!.kind === 'throw' && closed >= 0) path.length = closed + 1;
  let needsFunction = true;
  const kept = path.toReversed().filter((span) => {
    if (!library[span]) return (needsFunction = true);
    const isInnermost = needsFunction && isFunction(spans[span]!);
    if (isInnermost) needsFunction = false;
    return isInnermost || !library[spans[span]!.parent ?? -1];
  });
  return kept.reverse();
}

/** A path without the classes that only pass `super()` on, the imports that only lead to a cycle, and the middle of a long run of calls. */
function withoutGoBetweens({ spans }: Story, path: number[], involved: Set<number>): number[] {
  const isCall = (position: number): boolean => spans[path[position] ?? -1]?.kind === 'call';
  const cycleStart = spans.find(({ leadsBackTo }) => leadsBackTo !== undefined)?.leadsBackTo ?? 0;
  const kept = path.filter((span, position) => {
    const { kind, lane } = spans[span]!;
    if (kind === 'import') return position === 0 || lane >= cycleStart;
    if (kind === 'constructor' || kind === 'super') return position === 0 || involved.has(lane);
    const inner = Array.from({ length: INNER_CALLS }, (_, offset) => position + offset + 1);
    return ![position - 1, position, ...inner].every(isCall);
  });
  return kept.filter((_, position) => position < PATH_END || position >= kept.length - PATH_END);
}

/** All of the user's own code, and of a library's only where it is entered or calls back. */
function ownCode(story: Story, library: boolean[], targets: number[]): Uint8Array {
  const { spans, steps } = story;
  const closed: boolean[] = [];
  for (const { startsFolded, parent = -1 } of spans)
    closed.push(startsFolded || (closed[parent] ?? false));
  const shown = new Uint8Array(steps.length);
  const reached = [...targets];
  steps.forEach(({ span = -1 }, step) => {
    const home = homeOf(story, step) ?? -1;
    if (closed[home]) return;
    if (!library[home]) shown[step] = 1;
    else if (!library[span]) reached.push(step);
  });
  for (const step of reached) {
    shown[step] = 1;
    for (const span of wayTo(story, library, step)) shown[spans[span]!.start] = 1;
  }
  return shown;
}

/** The targets, the spans that lead to them, and the ends of those spans. */
function pathsOnly(story: Story, targets: number[], paths: number[][]): Uint8Array {
  const shown = new Uint8Array(story.steps.length);
  for (const step of targets) shown[step] = 1;
  for (const index of paths.flat()) {
    const { start, end } = story.spans[index]!;
    shown[start] = 1;
    if (story.steps[end]!.kind === 'exit' && story.steps[end]!.span === index) shown[end] = 1;
  }
  return shown;
}

/** Where each of the chain's constructors and bodies starts, and its virtual calls. */
const outlineOf = ({ spans, lanes }: Story, shown: Uint8Array): number[] =>
  spans.flatMap(({ kind, lane, start, virtual, parent = -1 }) => {
    const isTurn = (kind === 'constructor' || kind === 'body') && lanes[lane]!.kind !== 'outside';
    return shown[start] && (isTurn || (virtual && !spans[parent]?.virtual)) ? start : [];
  });

/** The write that follows an early read, as `this.name = this.describe()` follows the read in `describe()`. */
function resultOf(story: Story, read: number): number[] {
  if (story.steps[read]!.kind !== 'read') return [];
  const next = story.steps.slice(read + 1, read + 1 + RESULT_DISTANCE);
  const offset = next.findIndex(({ kind }) => kind !== 'exit' && kind !== 'read');
  const isWrite = next[offset]?.kind === 'write' || next[offset]?.kind === 'define';
  return isWrite ? [read + 1 + offset] : [];
}

/**
 * Ever barer views of a story around some of its findings. A picture takes the first that fits it.
 * `kept` are further steps that must show.
 */
export function* focusesOn(story: Story, findings: number[], kept: number[] = []): Iterable<Focus> {
  const focusOf = (steps: Uint8Array): Focus => ({ steps, findings, allFields: false });
  const library = librarySpans(story);
  const targets = [...stepsOf(story, findings), ...kept];
  const own = ownCode(story, library, [...stepsOf(story, findingsOf(story)), ...kept]);
  yield focusOf(own);
  const pathOf = (step: number): number[] => wayTo(story, library, step);
  if (findings.length + kept.length === 0) {
    if (own.reduce((count, shown) => count + shown, 0) <= STEPPABLE) return;
    const outline = [...targets, ...outlineOf(story, own)];
    return yield focusOf(pathsOnly(story, outline, outline.map(pathOf)));
  }

  // Where the library's base runs is part of any picture of a subclass.
  const base = story.spans.find(
    (span, index) =>
      library[index] && isFunction(span) && story.lanes[span.lane]!.kind !== 'outside',
  );
  const context = [...targets, ...(base ? [base.start] : [])];
  const withResults = [...context, ...targets.flatMap((step) => resultOf(story, step))];
  for (const steps of [withResults, context])
    yield focusOf(pathsOnly(story, steps, steps.map(pathOf)));

  const paths = targets.map(pathOf);
  const doesWork = (span: number, position: number, path: number[]): boolean =>
    position === path.length - 1 || !['constructor', 'super'].includes(story.spans[span]!.kind);
  const working = paths.flatMap((path) => [
    ...path.filter(doesWork),
    ...path.filter((span) => library[span]),
  ]);
  const involved = new Set(working.map((span) => story.spans[span]!.lane));
  const bare = paths.map((path) => withoutGoBetweens(story, path, involved));
  yield focusOf(pathsOnly(story, targets, bare));
}

export const everything = (story: Story): Focus => ({
  steps: new Uint8Array(story.steps.length).fill(1),
  findings: findingsOf(story),
  allFields: true,
});

/** Shows the steps from `first` to `last` and the spans around them, but no internals that start there. */
export function unfold(story: Story, focus: Focus, first: number, last = first): Focus {
  const steps = focus.steps.slice();
  for (const span of pathTo(story, first)) steps[story.spans[span]!.start] = 1;
  for (let step = first; step <= last; step++) {
    steps[step] = 1;
    const span = story.spans[story.steps[step]!.span ?? -1];
    if (span?.start === step && span.startsFolded) step = span.end;
  }
  return { ...focus, steps };
}

/** Hides all of a span but its first step. */
export const fold = (focus: Focus, { start, end }: Pick<Span, 'start' | 'end'>): Focus => ({
  ...focus,
  steps: focus.steps.slice().fill(0, start + 1, end + 1),
});
