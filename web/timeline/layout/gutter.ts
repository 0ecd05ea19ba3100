import type { Lane, Story } from '../../../tracer/story/story.ts';
import { codeWidth } from '../text.ts';
import type { FieldRow } from './field-rows.ts';

/** A file's folder goes into the lane's note. */
export const shortName = ({ kind, name }: Lane): string =>
  kind === 'file' ? name.slice(name.lastIndexOf('/') + 1) : name;

/** The width of the column of names. */
export function gutterOf(
  { story, fieldRows }: { story: Story; fieldRows: FieldRow[] },
  room = Infinity,
): number {
  const names = [
    'not traced',
    ...story.lanes.map((lane) => (lane.hidden ? '' : shortName(lane))),
    ...fieldRows.map((row) => ('lifeline' in row ? story.lifelines[row.lifeline]!.name : '')),
  ];
  const widest = names.reduce((width, name) => Math.max(width, codeWidth(name)), 0);
  return Math.ceil(Math.min(widest + 26, 220, Math.max(84, room * 0.3)));
}
