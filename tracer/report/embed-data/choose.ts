import type { Analysis } from '../../analysis/finding.ts';
import { buildStory } from '../../story/build.ts';
import { hasOwnStory, storyOfFinding } from '../../story/finding-story.ts';
import { pickConstruction } from '../../story/pick.ts';
import type { Story } from '../../story/story.ts';
import type { Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';

const MOST_NAMES = 12;
const MOST_STORIES = 20;

function nothingToShow(trace: Trace, className: string | undefined): InputError {
  const names = [...new Set(trace.classes.map(({ name }) => name))].sort();
  if (className === undefined || names.length === 0) {
    return new InputError('The trace has no construction to show.');
  }
  const more = names.length > MOST_NAMES ? `, and ${names.length - MOST_NAMES} more` : '';
  const known = names.slice(0, MOST_NAMES).join(', ') + more;
  return new InputError(`The trace has no construction of ${className}. It has: ${known}.`);
}

/** The story of the gravest finding, or else the richest construction, within a class if given. */
export function chooseStory(trace: Trace, analysis: Analysis, className?: string): Story {
  const { findings } = analysis;
  const gravest = findings.findIndex((one) => (className ?? one.className) === one.className);
  if (gravest >= 0 && hasOwnStory(trace, findings[gravest]!))
    return storyOfFinding(trace, analysis, gravest);
  const construction = pickConstruction(trace, analysis, className);
  if (construction === undefined) throw nothingToShow(trace, className);
  return buildStory(trace, analysis, construction);
}

/** The chosen story and, unless a class was asked for, one for each finding that it lacks. */
export function chooseStories(trace: Trace, analysis: Analysis, className?: string): Story[] {
  const stories = [chooseStory(trace, analysis, className)];
  if (className !== undefined) return stories;
  analysis.findings.forEach((_, index) => {
    const isShown = stories.some(({ marks }) => marks.some(({ finding }) => finding === index));
    if (isShown || stories.length === MOST_STORIES) return;
    stories.push(storyOfFinding(trace, analysis, index));
  });
  return stories;
}
