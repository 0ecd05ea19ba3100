import type { Finding } from '../../analysis/finding.ts';
import type { Story } from '../../story/story.ts';
import { plural } from '../../story/words.ts';
import { findingsIn } from './embed-data.ts';

/** A sentence without the backticks around its code. */
export const plain = (sentence: string): string => sentence.replace(/`([^`]+)`/g, '$1');

/** The picture in words, for those who cannot see it. */
export function describe(story: Story, findings: Finding[]): string {
  const lanes = story.lanes
    .filter(({ kind }) => kind !== 'outside' && kind !== 'pending')
    .map(({ name }) => name);
  const steps = plural(story.steps.length, 'step');
  const problems = findingsIn(story, findings).map(({ message }) => plain(message));
  const verdict = problems.length > 0 ? problems.join(' ') : 'No findings.';
  return `Timeline of ${story.title}: ${steps} through ${lanes.join(', ')}. ${verdict}`;
}
