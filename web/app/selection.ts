import { fileOfClass } from '../../tracer/analysis/class-of.ts';
import { hasOwnStory } from '../../tracer/story/finding-story.ts';
import { gravestMark } from '../../tracer/story/focus.ts';
import { stepsOfMember } from '../../tracer/story/members.ts';
import { firstRemark, viewOf } from '../../tracer/story/opening.ts';
import { pickConstruction } from '../../tracer/story/pick.ts';
import type { Mark, Story } from '../../tracer/story/story.ts';
import type { RunModel } from './run-model.ts';

export const VIEWS = ['overview', 'timeline', 'languages'] as const;
export type View = (typeof VIEWS)[number];

/** What to show. Numbers count from 0; what is left out or not in the run is chosen for the user. */
export interface Selection {
  /** A finding's `id`, or its place in the list. Alone, it leads to where the finding first shows. */
  finding?: string | number;
  construction?: number;
  step?: number;
  /** The member whose steps the timeline shows. */
  member?: string;
  /** The name whose history the timeline shows, and which of its histories. */
  history?: string;
  nth?: number;
  view?: View;
}

/** A selection with all its choices made. */
export interface Position {
  story: Story;
  step: number;
  /** The finding whose explanation is open. It stays open while a story without findings is shown. */
  finding?: number;
  member?: string;
  history?: string;
  nth?: number;
  view: View;
}

export const markOf = (story: Story, finding: number | undefined): Mark | undefined =>
  story.marks.find((mark) => mark.finding === finding);

export function indexOfFinding(
  { analysis: { findings } }: RunModel,
  wanted: Selection['finding'],
): number | undefined {
  const index = typeof wanted === 'number' ? wanted : findings.findIndex(({ id }) => id === wanted);
  return findings[index] && index;
}

/** The finding marked at a step; `preferred` if it is one of several, or if there is none. */
export function findingAt(
  story: Story,
  step: number,
  preferred: number | undefined,
): number | undefined {
  const here = story.marks.filter((mark) => mark.step === step).map((mark) => mark.finding);
  return preferred !== undefined && here.includes(preferred) ? preferred : (here[0] ?? preferred);
}

/** The construction of the object that a finding is about. A late use has one, though its story is another. */
export function constructionBehind(
  { trace, analysis }: RunModel,
  finding = -1,
): number | undefined {
  const { lateUse = -1, occurrences = [] } = analysis.findings[finding] ?? {};
  return trace.lateUses?.[lateUse]?.construction ?? occurrences[0]?.construction;
}

function storyFor(model: RunModel, selection: Selection): Story | undefined {
  const { trace, analysis } = model;
  const finding = indexOfFinding(model, selection.finding) ?? 0;
  const behind = selection.view === 'overview' ? constructionBehind(model, finding) : undefined;
  const { construction = behind } = selection;
  if (construction !== undefined && trace.constructions[construction])
    return model.story(construction);
  if (analysis.findings.length > 0) return model.storyOfFinding(finding);
  const picked = pickConstruction(trace, analysis);
  return picked === undefined ? undefined : model.story(picked);
}

/** A run that followed a name opens on its history. */
function resolveHistory(model: RunModel, selection: Selection): Position | undefined {
  const isOpen = selection.finding === undefined && selection.construction === undefined;
  const history = selection.history ?? (isOpen ? model.trace.followed?.name : undefined);
  const count = model.inquiry(history)?.histories.length ?? 0;
  if (history === undefined || count === 0) return undefined;
  const nth = selection.nth !== undefined && selection.nth < count ? selection.nth : 0;
  const story = model.storyOfHistory(history, nth);
  const step = Math.max(0, Math.min(selection.step ?? firstRemark(story), story.steps.length - 1));
  return { story, step, history, nth, view: 'timeline' };
}

/** Completes a selection so that it lands on a finding if there is one. Undefined for an empty run. */
export function resolveSelection(model: RunModel, asked: Selection): Position | undefined {
  const told = resolveHistory(model, asked);
  if (told) return told;
  const story = storyFor(model, asked);
  if (!story) return undefined;
  const named = indexOfFinding(model, asked.finding);
  const isGone =
    asked.construction === undefined
      ? asked.finding !== undefined && named === undefined
      : asked.construction !== story.construction;
  // A step or a member of what is gone means nothing in another story.
  const selection = isGone ? {} : asked;
  const [memberStep] = stepsOfMember(story, selection.member);
  const member = memberStep === undefined ? undefined : selection.member;
  const { view } = selection;
  const mark = markOf(story, named) ?? gravestMark(story);
  const wanted = selection.step ?? memberStep ?? mark?.step ?? 0;
  const step = Math.max(0, Math.min(wanted, story.steps.length - 1));
  return {
    story,
    step,
    finding: findingAt(story, step, mark?.finding ?? named),
    member,
    view: view === 'languages' ? view : viewOf(story, { step: selection.step, member, view }),
  };
}

/** The selection that leads to a position again. It names a construction only where the finding does not. */
export function selectionOf({ trace, analysis }: RunModel, position: Position): Selection {
  const { story, step, member, history, nth, view } = position;
  const finding = analysis.findings[position.finding ?? -1];
  const isImplied =
    story.construction < 0 ||
    (finding?.occurrences[0]?.construction === story.construction && !hasOwnStory(trace, finding));
  const construction = isImplied ? undefined : story.construction;
  return { finding: finding?.id, construction, step, member, history, nth, view };
}

/** The finding to go to from here, in the order of the list and round again. */
export function adjacentFinding(
  { story, step, finding }: Position,
  listed: number[],
  direction: 1 | -1,
): number | undefined {
  const position = listed.indexOf(finding ?? -1);
  if (position < 0) return listed.at(direction > 0 ? 0 : -1);
  const stillToCome = ((markOf(story, finding)?.step ?? step) - step) * direction > 0;
  return stillToCome ? finding : listed.at((position + direction) % listed.length);
}

/** The first construction that runs code on a line. */
export function constructionAt(
  { trace }: RunModel,
  file: string,
  line: number,
): number | undefined {
  const isHere = trace.sites.map(
    (site) => site.line === line && trace.files[site.file]?.path === file,
  );
  const byNew = trace.constructions.findIndex(({ site }) => site !== undefined && isHere[site]);
  if (byNew >= 0) return byNew;
  const byStep = trace.constructions.findIndex(({ steps }) =>
    steps.some((step) => 'site' in step && isHere[step.site]),
  );
  return byStep >= 0 ? byStep : undefined;
}

/** The construction that stands for one of an earlier state: of the same class, and at best with the same steps. */
function counterpartOf(index: number, before: RunModel, after: RunModel): number | undefined {
  const keyOf = ({ trace }: RunModel, construction: number): string => {
    const { kind, class: own } = trace.constructions[construction]!;
    return `${kind} ${trace.classes[own]!.name} ${fileOfClass(trace, own)}`;
  };
  const { constructions } = after.trace;
  const key = keyOf(before, index);
  const same = [index, ...constructions.keys()].filter(
    (each) => constructions[each] && keyOf(after, each) === key,
  );
  const { length } = before.trace.constructions[index]!.steps;
  return same.find((each) => constructions[each]!.steps.length === length) ?? same[0];
}

/** Where to be after the trace has changed: at the same finding, construction and step, as far as they are still there. */
export function carryOver(position: Position, before: RunModel, after: RunModel): Selection {
  const { story, step } = position;
  const selection = selectionOf(before, position);
  const finding = indexOfFinding(after, selection.finding);
  if (story.construction < 0) return selection;
  const construction = counterpartOf(story.construction, before, after);
  const mark = markOf(story, position.finding);
  const isStillMarked = construction !== undefined && markOf(after.story(construction), finding);
  if (finding !== undefined && (construction === undefined || (mark && !isStillMarked)))
    return { finding };
  if (construction === undefined) return {};
  // An edit may have moved the finding to another step.
  return {
    ...selection,
    construction,
    step: isStillMarked && mark?.step === step ? undefined : step,
  };
}
