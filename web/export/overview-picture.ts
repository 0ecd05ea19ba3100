/** The overview as one picture: the order, and beside it as many rows of the table as stay level with it. */
import type { Finding } from '../../tracer/analysis/finding.ts';
import {
  cellsOf,
  COLUMNS,
  GROUP_TITLES,
  whoIs,
  writersOf,
} from '../../tracer/story/member-cells.ts';
import type { Member } from '../../tracer/story/members.ts';
import type { Overview } from '../../tracer/story/overview.ts';
import type { Story } from '../../tracer/story/story.ts';
import { formatNumber } from '../../tracer/story/words.ts';
import { drawNumber, drawOverview } from '../overview/draw.ts';
import { hueOfClass, layoutOverview } from '../overview/layout.ts';
import { add, addText, addTip, path, type SvgNode } from '../timeline/draw/canvas.ts';
import { fitCode } from '../timeline/text.ts';

const ORDER = { width: 540, height: 660 };
const widths = [160, 110, 160, 100, 160];
const TABLE_WIDTH = widths.reduce((sum, width) => sum + width);
export const OVERVIEW_WIDTH = ORDER.width + TABLE_WIDTH;
const ROW = 20;
const HEADING = 30;
const FEWEST_ROWS = 26;
const NUMBER_PITCH = 18;

const lefts = widths.map((_, column) => widths.slice(0, column).reduce((x, width) => x + width, 8));

/** Each class has its number, and the last its name too. */
function drawClasses(
  row: SvgNode,
  story: Story,
  lanes: (number | undefined)[],
  column: number,
  y: number,
): void {
  const room = widths[column]! - 8;
  const shown = lanes.slice(-Math.floor(room / NUMBER_PITCH));
  shown.forEach((lane, index) =>
    drawNumber(row, story, lane, lefts[column]! + index * NUMBER_PITCH, y - 4),
  );
  if (shown.length === 0) return;
  const used = shown.length * NUMBER_PITCH + 1;
  // Proportional letters take about five sixths of the room of code.
  const name = fitCode(whoIs(story, shown.at(-1)), room - used, 9.6);
  const hue = `it-hue${hueOfClass(story, shown.at(-1))}`;
  if (name) addText(row, name, { class: `it-cell-class ${hue}`, x: lefts[column]! + used, y });
}

function drawRow(parent: SvgNode, story: Story, member: Member, y: number): void {
  const row = add(parent, 'g', { class: 'it-cell' });
  const cells = cellsOf(story, member);
  addTip(
    row,
    cells.flatMap((cell, column) => (cell ? `${COLUMNS[column]}: ${cell}` : [])).join('; '),
  );
  for (const column of [0, 4]) {
    const isQuiet = column === 4 && member.end !== 'set';
    const text = fitCode(cells[column]!, widths[column]! - 8, 11.5);
    addText(row, text, { class: isQuiet ? 'it-quiet' : undefined, x: lefts[column], y });
  }
  const accesses = [writersOf(member), member.firstRead ? [member.firstRead] : []];
  [member.declaredBy, ...accesses.map((list) => list.map(({ lane }) => lane))].forEach(
    (lanes, index) => drawClasses(row, story, lanes, index + 1, y),
  );
}

function drawTable(parent: SvgNode, { story, members }: Overview, rows: number): number {
  COLUMNS.forEach((title, column) =>
    addText(parent, title, { class: 'it-overview-caption', x: lefts[column], y: 19 }),
  );
  add(parent, 'path', { class: 'it-edge', d: path`M0,${HEADING - 0.5}H${TABLE_WIDTH}` });
  let top = HEADING;
  const baseline = (): number => (top += ROW) - 6;
  members.slice(0, rows).forEach((member, index) => {
    if (member.group !== (members[index - 1]?.group ?? 'other')) {
      add(parent, 'rect', { class: 'it-band', x: 0, y: top, width: TABLE_WIDTH, height: ROW });
      addText(parent, GROUP_TITLES[member.group], {
        class: 'it-overview-caption',
        x: 8,
        y: baseline(),
      });
    }
    drawRow(parent, story, member, baseline());
  });
  if (members.length > rows)
    addText(parent, `And ${formatNumber(members.length - rows)} more.`, {
      class: 'it-note',
      x: 8,
      y: baseline(),
    });
  return top;
}

/** Returns its height. */
export function drawWholeOverview(
  parent: SvgNode,
  overview: Overview,
  findings: Finding[],
): number {
  const layout = layoutOverview(overview, ORDER);
  const height = Math.ceil(layout.height * layout.scale);
  drawOverview(add(parent, 'g', { transform: `scale(${layout.scale})` }), layout, findings);
  const rows = Math.max(FEWEST_ROWS, Math.floor((height - HEADING) / ROW) - 4);
  const table = add(parent, 'g', { transform: `translate(${ORDER.width})` });
  return Math.max(height, drawTable(table, overview, rows));
}
