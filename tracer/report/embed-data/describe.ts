import type { Finding } from '../../analysis/finding.ts';
import type { Overview } from '../../story/overview.ts';
import type { Story } from '../../story/story.ts';
import { plural } from '../../story/words.ts';
import { findingsIn } from './embed-data.ts';

/** A sentence without the backticks around its code. */
export const plain = (sentence: string): string => sentence.replace(/`([^`]+)`/g, '$1');

function verdictOf(story: Story, findings: Finding[]): string {
  if (story.answer) return plain(story.answer.join(' '));
  const problems = findingsIn(story, findings).map(({ message }) => plain(message));
  const verdict = problems.length > 0 ? problems.join(' ') : 'No findings.';
  return story.predicted ? `Predicted, not run. ${verdict}` : verdict;
}

/** The picture in words, for those who cannot see it. */
export function describe(story: Story, findings: Finding[]): string {
  const lanes = story.lanes
    .filter(({ kind }) => kind !== 'outside' && kind !== 'pending')
    .map(({ name }) => name);
  const steps = plural(story.steps.length, 'step');
  return `Timeline of ${story.title}: ${steps} through ${lanes.join(', ')}. ${verdictOf(story, findings)}`;
}

export function describeOverview({ story, turns }: Overview, findings: Finding[]): string {
  const told = turns.map(({ lane, parts }) => {
    const deeds = parts.flatMap(({ runs }) => runs.flatMap((run) => run.deeds));
    const set = new Set(deeds.flatMap(({ member }) => member ?? []));
    return `${story.lanes[lane]!.name} sets ${plural(set.size, 'member')}`;
  });
  return `Overview of ${story.title}: ${told.join(', then ')}. ${verdictOf(story, findings)}`;
}
