import { isFolded } from '../../../tracer/story/folds.ts';
import { formatNumber } from '../../../tracer/story/words.ts';
import { valueOf } from './columns.ts';
import type { FieldRow } from './field-rows.ts';
import { hueOf, type Plan } from './plan.ts';
import type { LifelineRow, Stretch } from './types.ts';

type Start = Omit<Stretch, 'width'>;

/** Each stretch lasts until the next one starts. Those with no width are dropped. */
function stretchesFrom(starts: Start[], end: number, before?: string): Stretch[] {
  const all: Start[] = [{ state: 'absent', x: 0, value: before }, ...starts];
  return all
    .map((start, index) => ({ ...start, width: (all[index + 1]?.x ?? end) - start.x }))
    .filter(({ width }) => width > 0);
}

export interface LifelineRoom {
  y: number;
  width: number;
  stepX: number[];
  /** Where a line to a change starts, if there should be one. */
  sourceY: (step: number) => number | undefined;
}

export function placeLifeline(plan: Plan, row: FieldRow, room: LifelineRoom): LifelineRow {
  const { story } = plan;
  const { y, width, stepX, sourceY } = room;
  if ('lifelines' in row) {
    const { opens, lifelines } = row;
    const members = lifelines.map((index) => story.lifelines[index]!);
    const { changes } = members.find((member) => member.changes.length > 0) ?? members[0]!;
    const value = members.map(({ name }) => name).join(', ');
    const starts = changes
      .slice(0, 1)
      .map(({ step }): Start => ({ state: 'set', x: stepX[step]!, value }));
    return {
      name: `${formatNumber(lifelines.length)} ${plan.fieldRows.length > 1 ? 'more' : 'fields'}`,
      hue: hueOf(story, undefined),
      y,
      stretches: stretchesFrom(starts, width),
      reads: [],
      group: opens ? 'closed' : 'rest',
      marked: false,
    };
  }
  const { name, lane, changes, reads, missed } = story.lifelines[row.lifeline]!;
  const marks = story.marks.filter(({ lifeline }) => lifeline === row.lifeline);
  const [before] = marks.flatMap(({ finding }) => plan.findings[finding]?.labels.before ?? []);
  const starts = changes.map((change) => ({
    state: change.state,
    x: stepX[change.step]!,
    step: change.step,
    value: valueOf(change),
    fromY: sourceY(change.step),
  }));
  return {
    name,
    hue: hueOf(story, lane),
    y,
    stretches: stretchesFrom(starts, width, before),
    reads: reads
      .filter(({ step }) => !isFolded(story, step))
      .map(({ step }) => ({ step, x: stepX[step]! })),
    missed: missed === undefined ? undefined : { step: missed, x: stepX[missed]! },
    marked: marks.length > 0,
  };
}
