import type { Focus } from './focus.ts';
import { isAboutLibrary, isLibrary } from './library.ts';
import { shortPaths } from './short-paths.ts';
import type { Lane, Span, Story } from './story.ts';
import { plural, qualifiedLabel } from './words.ts';

/** More names than this fit no label and no tooltip. */
const MOST_NAMES = 12;

export const isFolded = ({ steps, spans }: Story, step: number): boolean =>
  spans[steps[step]?.span ?? -1]?.kind === 'fold';

/** What hidden steps do: the outermost calls and constructions among them, and the members that they set. */
function deedsIn(story: Story, { start, end }: Span): string[] {
  const deeds = new Set<string>();
  let verb = 'sets ';
  let namedUntil = -1;
  for (let index = start; index <= end && deeds.size <= MOST_NAMES; index++) {
    const step = story.steps[index]!;
    const span = story.spans[step.span ?? -1];
    if (index <= namedUntil) continue;
    if (span?.start === index && (span.kind === 'call' || span.kind === 'construction')) {
      deeds.add(span.label);
      [namedUntil, verb] = [span.end, 'sets '];
    } else if (span?.start === index && (span.kind === 'module' || span.kind === 'import')) {
      const { kind, name } = story.lanes[span.lane]!;
      deeds.add(
        kind === 'file' ? shortPaths(story.lanes.map((lane) => lane.name))(name) : span.label,
      );
    } else if (span?.start === index && span.kind === 'constructor') {
      // A library's own bases are named by its lane, and a nested object by the span around this.
      const { kind, at } = story.lanes[span.lane]!;
      if (kind === 'traced' && !isLibrary(at)) deeds.add(qualifiedLabel(story, span));
    } else if (step.lifeline !== undefined && step.kind !== 'read') {
      deeds.add(verb + story.lifelines[step.lifeline]!.name);
      verb = '';
    }
  }
  return [...deeds];
}

/** `sets uuid, name, … · 143 steps`, or as much of that as fits in `length` characters. */
export function foldLabel({ deeds = [], start, end }: Span, length = Infinity): string {
  const count = plural(end - start + 1, 'step');
  const listOf = (named: number): string =>
    deeds.slice(0, named).join(', ') + (named < deeds.length ? ', …' : '');
  const lists = deeds.slice(0, MOST_NAMES).map((_, index) => listOf(index + 1));
  const counted = start === end ? [] : lists.map((list) => `${list} · ${count}`);
  const choices = [...lists.slice(0, 1), ...counted];
  return choices.findLast((label) => label.length <= length) ?? count;
}

/** For each lane, the one that draws its spans: library bases in a row share the lane of the last. */
function sharedLanes(story: Story, shown: Uint8Array): number[] {
  const { lanes, spans } = story;
  const isBase = lanes.map(({ kind, at }) => kind === 'untraced' || isLibrary(at));
  // Someone has unfolded the way from one of them to the next.
  const isOpen = spans.some(
    ({ kind, lane, start }) => kind === 'super' && isBase[lane] && shown[start],
  );
  const shared = lanes.map((_, lane) => lane);
  if (isOpen || isAboutLibrary(story)) return shared;
  for (let lane = lanes.length - 2; lane >= 0; lane--)
    if (isBase[lane] && isBase[lane + 1]) shared[lane] = shared[lane + 1]!;
  return shared;
}

function foldedLanes(story: Story, shown: Span[], shared: number[]): Lane[] {
  const [before, after] = [story.spans, shown].map((all) => new Set(all.map(({ lane }) => lane)));
  return story.lanes.map((lane, index) => {
    const bases = story.lanes.filter((_, other) => other < index && shared[other] === index);
    const hidden =
      shared[index] !== index ||
      (before!.has(index) && !after!.has(index) && lane.kind !== 'pending');
    return { ...lane, hidden, bases: bases.map(({ name }) => name) };
  });
}

/**
 * The story as a focus shows it. Steps and lanes keep their numbers. Hidden spans are gone, and
 * each run of hidden steps lies in a span of the kind `fold`.
 */
export function applyFocus(story: Story, { steps: shown }: Focus): Story {
  const shared = sharedLanes(story, shown);
  const spans: Span[] = [];
  /** For each of the story's spans, itself or else the nearest around it that shows. */
  const standIn: (number | undefined)[] = [];
  let next = 0;

  const steps = story.steps.map((step, index) => {
    for (; story.spans[next]?.start === index; next++) {
      const span = story.spans[next]!;
      const parent = standIn[span.parent ?? -1];
      const lane = shared[span.lane]!;
      const label = lane === span.lane ? span.label : qualifiedLabel(story, span);
      standIn.push(shown[index] ? spans.push({ ...span, parent, label, lane }) - 1 : parent);
    }
    const parent = standIn[step.span ?? -1];
    if (shown[index]) return { ...step, span: parent };
    const last = spans.at(-1);
    if (last?.kind === 'fold' && last.end === index - 1 && last.parent === parent) last.end = index;
    else {
      const lane = spans[parent ?? -1]?.lane ?? shared[story.spans[step.span ?? -1]?.lane ?? 0]!;
      const flags = { threw: false, virtual: false, startsFolded: true };
      spans.push({ kind: 'fold', label: '', lane, parent, start: index, end: index, ...flags });
    }
    return { ...step, span: spans.length - 1 };
  });

  for (const span of spans) {
    if (span.kind !== 'fold') continue;
    span.deeds = deedsIn(story, span);
    span.label = foldLabel(span);
  }
  return { ...story, steps, spans, lanes: foldedLanes(story, spans, shared) };
}
