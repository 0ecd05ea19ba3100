import { mapBoth, type Both, type Side } from '../../../tracer/analysis/compare/both.ts';
import type {
  ClassDifference,
  MemberDifference,
} from '../../../tracer/analysis/compare/comparison.ts';
import type { Finding } from '../../../tracer/analysis/finding.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { type Child, el } from '../dom.ts';
import { icon } from '../icons.ts';
import { hashOf } from '../route.ts';
import { fullPlace } from '../text.ts';

export const SIDE_NAMES: Both<string> = ['A', 'B'];

const row = (label: Child[], cells: Both<Child | Child[]>): HTMLElement =>
  el(
    'tr',
    {},
    el('th', { scope: 'row' }, label),
    cells.map((cell) => el('td', {}, cell)),
  );

function findingsCell(findings: Finding[], run: string): Child[] {
  if (findings.length === 0) return [el('span', { class: 'muted' }, 'none')];
  return findings.map(({ id, severity, kind, message, at }) =>
    el(
      'p',
      {},
      el('span', { class: `badge ${severity}` }, icon(severity), kind),
      ' ',
      prose(message),
      el('a', { class: 'place', href: hashOf({ run, finding: id }) }, `${at.file}:${at.line}`),
    ),
  );
}

function memberRow(label: string, { values, declaration }: MemberDifference): HTMLElement {
  const cause =
    declaration &&
    el(
      'span',
      { class: 'place', title: fullPlace(declaration.at) },
      'Responsible: ',
      el('code', {}, declaration.member),
      ` at ${declaration.at.file}:${declaration.at.line}`,
    );
  return row(
    [prose(label), cause],
    mapBoth(values, (value) =>
      value === undefined
        ? el('span', { class: 'muted' }, 'not on the object')
        : el('code', {}, value),
    ),
  );
}

/** What one class does in each run, where that differs. */
export function differenceTable(
  { only, findings, outcomes, reads, fields }: ClassDifference,
  runs: Both<string>,
): HTMLElement {
  const presence = (side: Side): string => (side === only ? 'yes' : 'no');
  return el(
    'div',
    { class: 'differences', tabindex: 0, role: 'group', 'aria-label': 'Differences' },
    el(
      'table',
      {},
      el(
        'thead',
        {},
        el(
          'tr',
          {},
          ['What differs', ...SIDE_NAMES.map((name) => `Run ${name}`)].map((name) =>
            el('th', { scope: 'col' }, name),
          ),
        ),
      ),
      el(
        'tbody',
        {},
        only !== undefined && row(['Constructed'], [presence(0), presence(1)]),
        findings.flat().length > 0 &&
          row(
            ['Findings that the other lacks'],
            mapBoth(findings, (own, side) => findingsCell(own, runs[side])),
          ),
        outcomes &&
          row(
            ['The construction'],
            mapBoth(outcomes, (outcome) => prose(outcome)),
          ),
        reads.map((read) => memberRow(`A read of \`${read.member}\` gives`, read)),
        fields.map((field) => memberRow(`\`${field.member}\` ends as`, field)),
      ),
    ),
  );
}
