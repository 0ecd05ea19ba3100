/** What `initrace fix` says on stderr. */
import type { Remedy } from '../../tracer/analysis/remedy.ts';
import { editLines } from '../../tracer/report/edit-text.ts';
import { formatPlace, oneLine, type Style } from '../../tracer/report/style.ts';
import { plural } from '../../tracer/story/words.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import type { Outcome } from './prove.ts';

const DONE: Record<Remedy['type'], string> = {
  declare: 'The declaration no longer runs.',
  'default-in-constructor': 'The default is applied in the constructor, with `??=`.',
  'assign-in-constructor': 'The value is assigned in the constructor, through the setter.',
  'move-up': 'It is set above its use.',
  'move-into-constructor': 'The initializer that needs it runs in the constructor.',
  getter: 'The constant is a getter.',
  'move-definition': 'It is defined above its use.',
  'import-directly': 'It is imported from the module that defines it.',
  'new-target': 'The prototype is `new.target.prototype`.',
};

/** A clause as a sentence. One that starts with a path keeps its case. */
const sentence = (clause: string): string =>
  clause
    .replace(/^[a-z]+[ ,]/, (word) => word[0]!.toUpperCase() + word.slice(1))
    .replace(/\.?$/, '.');

export const changeLines = (changes: string[], indent: string): string[] =>
  changes.map((change) => indent + oneLine(change).replace(/(?<=^.{199}).{2,}$/u, '…'));

export function outcomeLines(outcome: Outcome, trace: Trace, style: Style): string[] {
  const { bold, dim, green, yellow } = style.colors;
  const { kind, severity, message, at, fix, edits } = outcome.finding;
  const paint = { proved: green, untried: yellow, left: style.severity(severity) }[outcome.status];
  const section = (name: string, text: string): string[] =>
    style.paragraph(`  ${bold(`${name}:`)}${' '.repeat(7 - name.length)}`, text);
  const head = [
    ...style.paragraph(
      `${bold(paint(`${outcome.status}[${kind}]`))}${bold(':')} `,
      message,
      2,
      bold,
    ),
    `  ${bold('at:')}     ${dim(formatPlace(at))}`,
  ];
  if (outcome.status === 'proved') {
    const done = outcome.remedy
      ? DONE[outcome.remedy.type]
      : 'The edit for another finding fixes it too.';
    return [...head, ...section('edit', done), ...changeLines(outcome.changes, ' '.repeat(10))];
  }
  return [
    ...head,
    ...section('why', sentence(outcome.reason)),
    ...section('fix', fix),
    ...(outcome.status === 'untried' && edits ? editLines(trace, edits, style) : []),
  ];
}

export function summaryOf(outcomes: Outcome[]): string {
  const parts = (['proved', 'untried', 'left'] as const).flatMap((status) => {
    const count = outcomes.filter((outcome) => outcome.status === status).length;
    return count > 0 ? `${count} ${status === 'proved' ? 'fixed and proved' : status}` : [];
  });
  return `${plural(outcomes.length, 'finding')}: ${parts.join(', ')}.`;
}
