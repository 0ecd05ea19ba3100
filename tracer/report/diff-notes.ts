/** What a diff says besides the classes that differ. */
import { SIDES, type Both } from '../analysis/compare/both.ts';
import type {
  ClassDifference,
  Comparison,
  MinorDifference,
} from '../analysis/compare/comparison.ts';
import { groupBy } from '../analysis/compare/pair-up.ts';
import { code, listOf, plural } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { capped } from './capped.ts';
import { describeEmptyRun, runNotes, tracedNothing } from './run-notes.ts';
import { oneLine, type Style } from './style.ts';

/** Such a class needs only its name said. */
export const isOnlyAbsent = ({ only, findings }: ClassDifference): boolean =>
  only !== undefined && findings.flat().length === 0;

const nameOf = ({ label, member }: Pick<MinorDifference, 'label' | 'member'>): string =>
  member === undefined ? label : `${label}.${member}`;

function namesNote(start: string, entries: Parameters<typeof nameOf>[0][]): string[] {
  const names = capped(
    [...new Set(entries.map(nameOf))],
    (name) => [code(name)],
    (count) => `${count} more`,
  );
  return names.length > 0 ? [`${start}: ${listOf(names)}.`] : [];
}

function aboutRuns(traces: Both<Trace>, labels: Both<string>): string[] {
  const notes = SIDES.flatMap((side) => {
    const trace = traces[side];
    const own = [...runNotes(trace), ...(tracedNothing(trace) ? [describeEmptyRun(trace)] : [])];
    return own.map((note) => `${labels[side]}: ${note}`);
  });
  const [{ run: a }, { run: b }] = traces;
  if (a.values !== b.values)
    notes.push('Only one run recorded values, so values are not compared.');
  return notes;
}

/** One line for each member's name, so that an id which every class has takes only one. */
function varyingLines(entries: MinorDifference[]): string[] {
  const groups = [...groupBy(entries, ({ member }) => member ?? '').values()];
  const describe = ([first, ...others]: MinorDifference[]): string[] => {
    const also =
      others.length > 0 ? ` (and in ${plural(others.length, 'more class', 'more classes')})` : '';
    return [oneLine(`${nameOf(first!)}: ${first!.values!.join(' → ')}${also}`)];
  };
  return capped(groups, describe, (count) => `… and ${count} more`).map(
    (line) => `        ${line}`,
  );
}

export function diffNotes(
  traces: Both<Trace>,
  { classes, minor }: Comparison,
  labels: Both<string>,
  style: Style,
): string[] {
  const ofKind = (wanted: MinorDifference['kind']): MinorDifference[] =>
    minor.filter(({ kind }) => kind === wanted);
  const absent = classes.filter(isOnlyAbsent);
  const varying = varyingLines(ofKind('value'));
  const notes = [
    ...SIDES.flatMap((side) =>
      namesNote(
        `Initialized only in ${labels[side]}`,
        absent.filter(({ only }) => only === side),
      ),
    ),
    ...aboutRuns(traces, labels),
    ...namesNote('Other steps, but the same results', ofKind('order')),
    ...namesNote('Unset in both runs, but a key of the object in only one', ofKind('presence')),
  ];
  if (varying.length > 0)
    notes.push('The same code stored other values, as a clock or an input would cause:');
  return [
    ...notes.flatMap((note) => style.paragraph(`${style.colors.bold('note')}: `, note)),
    ...varying,
  ];
}
