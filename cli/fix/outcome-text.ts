/** What `initrace fix` says on stderr. */
import { editLines } from '../../tracer/report/edit-text.ts';
import { formatPlace, oneLine, type Style } from '../../tracer/report/style.ts';
import { plural } from '../../tracer/story/words.ts';
import type { Outcome } from './prove.ts';

/** A clause as a sentence. One that starts with a path keeps its case. */
const sentence = (clause: string): string =>
  clause
    .replace(/^[a-z]+[ ,]/, (word) => word[0]!.toUpperCase() + word.slice(1))
    .replace(/\.?$/, '.');

export const changeLines = (changes: string[], indent: string): string[] =>
  changes.map((change) => indent + oneLine(change).replace(/(?<=^.{199}).{2,}$/u, '…'));

export function outcomeLines(outcome: Outcome, style: Style): string[] {
  const { bold, dim, green, yellow } = style.colors;
  const { kind, severity, message, at, fix, advice, edits, unsafe } = outcome.finding;
  const paints = { proved: green, unsafe: yellow, untried: yellow, left: style.severity(severity) };
  const paint = paints[outcome.status];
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
  const preview = editLines(outcome.trace, outcome.finding, style);
  if ('reason' in outcome) {
    return [
      ...head,
      ...section('why', sentence(outcome.reason)),
      ...(fix ? section('fix', fix) : []),
      ...(outcome.status === 'untried' ? preview : []),
    ];
  }
  const done = edits ? sentence(advice[0]!.text) : 'The edit for another finding fixes it too.';
  const changes = changeLines(outcome.changes, ' '.repeat(10));
  const risk = unsafe ?? (outcome.status === 'unsafe' && 'It depends on an unsafe edit.');
  // An edit that is held back is not in the diff, so it is shown here.
  const isShown = outcome.status === 'unsafe' && edits;
  const edit = isShown ? editLines(outcome.trace, { edits }, style) : section('edit', done);
  return [...head, ...edit, ...changes, ...(risk ? section('unsafe', risk) : [])];
}

const STATUSES = {
  proved: 'fixed and proved',
  unsafe: 'with an unsafe edit',
  untried: 'untried',
  left: 'left',
};

export function summaryOf(outcomes: Outcome[]): string {
  const parts = Object.entries(STATUSES).flatMap(([status, words]) => {
    const count = outcomes.filter((outcome) => outcome.status === status).length;
    return count > 0 ? `${count} ${words}` : [];
  });
  return `${plural(outcomes.length, 'finding')}: ${parts.join(', ')}.`;
}
