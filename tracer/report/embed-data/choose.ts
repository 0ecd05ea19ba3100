import type { Analysis } from '../../analysis/finding.ts';
import { inquire } from '../../analysis/history/histories.ts';
import { buildStory } from '../../story/build.ts';
import { hasOwnStory, storyOfFinding } from '../../story/finding-story.ts';
import { historyStories } from '../../story/history-story.ts';
import { pickConstruction } from '../../story/pick.ts';
import type { Story } from '../../story/story.ts';
import type { Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import { namesOf } from './finding-names.ts';

const MOST_NAMES = 12;
const MOST_STORIES = 20;
const MOST_HISTORIES = 5;

function listed(names: string[]): string {
  const more = names.length > MOST_NAMES ? `, and ${names.length - MOST_NAMES} more` : '';
  return names.slice(0, MOST_NAMES).join(', ') + more;
}

function nothingToShow(trace: Trace, className: string | undefined): InputError {
  const names = [...new Set(trace.classes.map(({ name }) => name))].sort();
  if (className === undefined || names.length === 0) {
    return new InputError('The trace has no construction to show.');
  }
  return new InputError(`The trace has no construction of ${className}. It has: ${listed(names)}.`);
}

/** The finding that `wanted` names. */
export function chooseFinding({ findings }: Analysis, wanted: string): number {
  const index = findings.findIndex((finding) => namesOf(finding).includes(wanted));
  if (index >= 0) return index;
  const known = findings.map((finding) => namesOf(finding).slice(1, 3).join(' or '));
  throw new InputError(`The trace has no finding ${wanted}. It has: ${listed(known) || 'none'}.`);
}

/** A run that followed a name is about that, unless a class or a finding is asked for. */
const followedStories = (trace: Trace, most: number): Story[] =>
  trace.followed ? historyStories(trace, inquire(trace, trace.followed.name), 0, most) : [];

/** The story of `finding` or of the gravest one, or else the richest construction, within a class if given. */
export function chooseStory(
  trace: Trace,
  analysis: Analysis,
  className?: string,
  finding?: number,
): Story {
  if (finding !== undefined) return storyOfFinding(trace, analysis, finding);
  const [history] = className === undefined ? followedStories(trace, 1) : [];
  if (history) return history;
  const { findings } = analysis;
  const gravest = findings.findIndex((one) => (className ?? one.className) === one.className);
  if (gravest >= 0 && hasOwnStory(trace, findings[gravest]!))
    return storyOfFinding(trace, analysis, gravest);
  const construction = pickConstruction(trace, analysis, className);
  if (construction === undefined) throw nothingToShow(trace, className);
  return buildStory(trace, analysis, construction);
}

/** The chosen story and, unless a class or a finding was asked for, one for each finding that it lacks. */
export function chooseStories(
  trace: Trace,
  analysis: Analysis,
  className?: string,
  finding?: number,
): Story[] {
  const stories = [chooseStory(trace, analysis, className, finding)];
  if (className !== undefined || finding !== undefined) return stories;
  stories.push(...followedStories(trace, MOST_HISTORIES).slice(1));
  analysis.findings.forEach((_, index) => {
    const isShown = stories.some(({ marks }) => marks.some((mark) => mark.finding === index));
    if (isShown || stories.length === MOST_STORIES) return;
    stories.push(storyOfFinding(trace, analysis, index));
  });
  return stories;
}
