import { hasOverview } from './overview.ts';
import type { Story } from './story.ts';

/** Where a picture of a story opens. What is left out is chosen for the reader. */
export interface Opening {
  /** Index into the findings. */
  finding?: number;
  step?: number;
  member?: string;
  view?: 'overview' | 'timeline';
}

/** With no finding, step or member to open on, a picture opens on the overview. */
export function viewOf(story: Story, { view, step, member }: Opening): 'overview' | 'timeline' {
  const hasFocus = story.marks.length > 0 || step !== undefined || member !== undefined;
  return hasOverview(story) ? (view ?? (hasFocus ? 'timeline' : 'overview')) : 'timeline';
}

/** A history opens on the first event that its answer names. */
export const firstRemark = ({ steps, answer }: Story): number =>
  answer
    ? Math.max(
        0,
        steps.findIndex(({ remark }) => remark),
      )
    : 0;
