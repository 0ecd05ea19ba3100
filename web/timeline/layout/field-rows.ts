import type { Focus } from '../../../tracer/story/focus.ts';
import type { Story } from '../../../tracer/story/story.ts';

/** An object that is filled in a loop can have thousands of members. */
const MOST_ROWS = 200;

/** One lifeline, or all those that have no row of their own. */
export type FieldRow = { lifeline: number } | { lifelines: number[]; opens: boolean };

/** Fields with a finding come first, right under the lanes; the rest keep their order. */
export function chooseFieldRows(
  story: Story,
  { steps: shown, allFields, leading }: Focus,
): FieldRow[] {
  const marked = story.marks.flatMap(({ step, lifeline }) =>
    lifeline !== undefined && (shown[step] || allFields) ? lifeline : [],
  );
  const touched = story.lifelines.flatMap(({ changes, reads }, lifeline) =>
    allFields || [...changes, ...reads].some(({ step }) => shown[step]) ? lifeline : [],
  );
  const wanted = [...new Set([...(leading === undefined ? [] : [leading]), ...marked, ...touched])];
  const own = new Set(wanted.slice(0, MOST_ROWS));
  const rest = [...story.lifelines.keys()].filter((lifeline) => !own.has(lifeline));
  if (rest.length < 2) return [...own, ...rest].map((lifeline) => ({ lifeline }));
  const group = { lifelines: rest, opens: wanted.length < MOST_ROWS };
  return [...[...own].map((lifeline) => ({ lifeline })), group];
}
