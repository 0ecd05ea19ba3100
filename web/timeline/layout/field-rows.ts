import type { Story } from '../../../tracer/analysis/story/story.ts';
import type { Folding } from './folding.ts';

const SMALLEST_GROUP = 3;
/** An object that is filled in a loop can have thousands of members. */
const MOST_ROWS = 200;

/** One lifeline, or a group: those that only a folded span touches, or those beyond the last row. */
export type FieldRow = { lifeline: number } | { foldedIn?: number; lifelines: number[] };

/** Fields with a finding come first, right under the lanes; the rest keep their order. */
export function chooseFieldRows(story: Story, { stepHiddenBy }: Folding): FieldRow[] {
  const marked = new Set(story.marks.flatMap(({ lifeline }) => lifeline ?? []));
  const groups = new Map<number, number[]>();
  const rows: FieldRow[] = [...marked].map((lifeline) => ({ lifeline }));
  story.lifelines.forEach(({ changes, reads }, lifeline) => {
    if (marked.has(lifeline)) return;
    const hiders = [...changes, ...reads].map(({ step }) => stepHiddenBy[step]);
    const foldedIn = hiders.includes(undefined) ? undefined : hiders[0];
    if (foldedIn === undefined) return void rows.push({ lifeline });
    const lifelines = groups.get(foldedIn) ?? [];
    if (lifelines.push(lifeline) > 1) return;
    groups.set(foldedIn, lifelines);
    rows.push({ foldedIn, lifelines });
  });
  const all = rows.flatMap((row): FieldRow[] =>
    'lifelines' in row && row.lifelines.length < SMALLEST_GROUP
      ? row.lifelines.map((lifeline) => ({ lifeline }))
      : [row],
  );
  const rest = all.splice(Math.max(MOST_ROWS, marked.size));
  const lifelines = rest.flatMap((row) => ('lifeline' in row ? row.lifeline : row.lifelines));
  return lifelines.length < SMALLEST_GROUP ? [...all, ...rest] : [...all, { lifelines }];
}
