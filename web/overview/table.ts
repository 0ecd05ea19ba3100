import type { Finding } from '../../tracer/analysis/finding.ts';
import {
  COLUMNS,
  describeAccess,
  describeEnd,
  GROUP_TITLES,
  whoIs,
  writersOf,
} from '../../tracer/story/member-cells.ts';
import { MEMBER_GROUPS, type Member } from '../../tracer/story/members.ts';
import type { Overview } from '../../tracer/story/overview.ts';
import type { Story } from '../../tracer/story/story.ts';
import { formatNumber } from '../../tracer/story/words.ts';
import { printable } from '../timeline/text.ts';
import { element } from '../timeline/widgets/dom.ts';
import { classNumber, hueOfClass } from './layout.ts';

/** A narrow table has room for longer names of classes only in the column of writers. */
const SHORT_NAME = 9;
/** An object that is filled in a loop can have thousands of members. */
const MOST_ROWS = 500;
const MOST_TOLD = 12;

function titled<Node extends HTMLElement>(node: Node, lines: string[]): Node {
  node.title = lines.slice(0, MOST_TOLD).map(printable).join('\n');
  return node;
}

/** Each class has its number, and the last its name too. */
function classesCell(story: Story, classes: { lane?: number; count?: number }[]): HTMLElement {
  const names = classes.map(({ lane, count = 1 }, index) =>
    element(
      'span',
      `it-who it-hue${hueOfClass(story, lane)}`,
      element('b', '', classNumber(lane)),
      count > 1 && `×${formatNumber(count)}`,
      element('span', index < classes.length - 1 ? 'it-unseen' : '', printable(whoIs(story, lane))),
    ),
  );
  return element('td', '', ...names);
}

function readCell(story: Story, { firstRead }: Member): HTMLElement {
  if (!firstRead) return element('td');
  const cell = classesCell(story, [firstRead]);
  const { isEarly, value } = firstRead;
  if (isEarly)
    cell.prepend(element('span', 'it-early', element('span', 'it-unseen', 'while unset')));
  const got = isEarly ? ', while it is unset' : value === undefined ? '' : `: ${value}`;
  return titled(cell, [describeAccess(story, firstRead) + got]);
}

function rowOf(story: Story, findings: Finding[], member: Member): HTMLElement {
  const { name, declaredBy, writes, lifeline, end } = member;
  const severity = findings[member.finding ?? -1]?.severity;
  // A member that no step touches has nowhere to lead.
  const label = element(
    lifeline === undefined ? 'code' : 'button',
    severity && `it-${severity}`,
    printable(name),
  );
  const head = Object.assign(titled(element('th', '', label), [name]), { scope: 'row' });
  const ending = describeEnd(member);
  const row = element(
    'tr',
    '',
    head,
    titled(
      classesCell(
        story,
        declaredBy.map((lane) => ({ lane })),
      ),
      declaredBy.map((lane) => whoIs(story, lane)),
    ),
    titled(
      classesCell(story, writersOf(member)),
      writes.map((write) => `${describeAccess(story, write)}: ${write.value ?? 'undefined'}`),
    ),
    readCell(story, member),
    titled(element('td', end === 'set' ? '' : 'it-muted', element('code', '', printable(ending))), [
      ending,
    ]),
  );
  if (lifeline !== undefined) row.dataset.member = name;
  return row;
}

/** The table of members, in groups. A row that leads to steps has `data-member`. */
export function memberTable({ story, members }: Overview, findings: Finding[]): HTMLElement[] {
  if (members.length === 0) return [element('p', '', 'No member is declared, set or read.')];
  const titles = COLUMNS.map((title) => Object.assign(element('th', '', title), { scope: 'col' }));
  const shown = members.slice(0, MOST_ROWS);
  const groups = MEMBER_GROUPS.flatMap((group) => {
    const own = shown.filter((member) => member.group === group);
    if (own.length === 0) return [];
    const count = element(
      'span',
      '',
      formatNumber(members.filter((each) => each.group === group).length),
    );
    const title = Object.assign(element('th', '', GROUP_TITLES[group], count), {
      scope: 'rowgroup',
      colSpan: COLUMNS.length,
    });
    const needsTitle = group !== 'other' || own.length < shown.length;
    const rows = own.map((member) => rowOf(story, findings, member));
    return element('tbody', '', needsTitle && element('tr', '', title), ...rows);
  });
  const isTight = story.lanes.some(
    ({ kind, name }) => kind !== 'outside' && name.length > SHORT_NAME,
  );
  const table = element(
    'table',
    isTight ? 'it-tight' : '',
    element('thead', '', element('tr', '', ...titles)),
    ...groups,
  );
  const rest = members.length - shown.length;
  const more = `And ${formatNumber(rest)} more. “initrace report --members” lists them all.`;
  return rest > 0 ? [table, element('p', '', more)] : [table];
}
