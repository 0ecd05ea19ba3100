import { gravestMark } from '../../tracer/story/focus.ts';
import { pickConstruction } from '../../tracer/story/pick.ts';
import type { Mark, Story } from '../../tracer/story/story.ts';
import type { RunModel } from './run-model.ts';

/** What to show. All are indices from 0; what is left out or out of range is chosen for the user. */
export interface Selection {
  construction?: number;
  step?: number;
  /** Alone, it leads to where the finding first shows. */
  finding?: number;
  view?: 'timeline' | 'languages';
}

export interface Position {
  story: Story;
  step: number;
  /** The finding whose explanation is open. */
  finding?: number;
}

export const markOf = (story: Story, finding: number | undefined): Mark | undefined =>
  story.marks.find((mark) => mark.finding === finding);

/** The finding marked at a step; `preferred` if it is one of several, or if there is none. */
export function findingAt(
  story: Story,
  step: number,
  preferred: number | undefined,
): number | undefined {
  const here = story.marks.filter((mark) => mark.step === step).map((mark) => mark.finding);
  return preferred !== undefined && here.includes(preferred) ? preferred : (here[0] ?? preferred);
}

function storyFor(model: RunModel, { construction, finding = 0 }: Selection): Story | undefined {
  const { trace, analysis } = model;
  if (construction !== undefined && trace.constructions[construction])
    return model.story(construction);
  if (analysis.findings.length > 0)
    return model.storyOfFinding(analysis.findings[finding] ? finding : 0);
  const picked = pickConstruction(trace, analysis);
  return picked === undefined ? undefined : model.story(picked);
}

/** Completes a selection so that it lands on a finding if there is one. Undefined for an empty run. */
export function resolveSelection(model: RunModel, selection: Selection): Position | undefined {
  const story = storyFor(model, selection);
  if (!story) return undefined;
  const mark = markOf(story, selection.finding) ?? gravestMark(story);
  const fellBack =
    selection.construction !== undefined && selection.construction !== story.construction;
  const wanted = (fellBack ? undefined : selection.step) ?? mark?.step ?? 0;
  const step = Math.max(0, Math.min(wanted, story.steps.length - 1));
  return { story, step, finding: findingAt(story, step, mark?.finding) };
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

/**
 * Where to be after the trace has changed. Someone who is on a finding stays on it, and a run's
 * first finding is shown at once; otherwise the construction and the step stay.
 */
export function carryOver(
  { story, step, finding }: Position,
  before: RunModel,
  after: RunModel,
): Selection {
  if (before.analysis.findings.length === 0 && after.analysis.findings.length > 0) return {};
  const { constructions, classes } = after.trace;
  const isSame = (index: number): boolean =>
    constructions[index]?.kind === story.kind &&
    classes[constructions[index].class]?.name === story.className;
  const construction = [story.construction, ...constructions.keys()].find(isSame);
  const old = before.analysis.findings[finding ?? -1];
  const kept = after.analysis.findings.findIndex(
    ({ kind, className, field }) =>
      kind === old?.kind && className === old.className && field === old.field,
  );
  if (kept >= 0 && story.construction < 0) return { finding: kept, step };
  if (kept >= 0 && markOf(story, finding)?.step === step) return { construction, finding: kept };
  return construction === undefined
    ? {}
    : { construction, step, finding: kept < 0 ? undefined : kept };
}
