import type { Analysis } from '../analysis/finding.ts';
import { buildStory } from '../story/build.ts';
import { isAboutLibrary } from '../story/library.ts';
import { cellsOf, COLUMNS } from '../story/member-cells.ts';
import { membersOf } from '../story/members.ts';
import type { Story } from '../story/story.ts';
import type { Trace } from '../trace/format.ts';
import { appendTo } from '../trace/lists.ts';
import { oneLine, type Style } from './style.ts';
import { padEnd, widthOf } from './width.ts';

/** One long cell pushes on its own row, and not the whole column. */
const WIDEST_COLUMN = 44;

function tableLines(story: Story, style: Style): string[] {
  const { dim, bold } = style.colors;
  const members = membersOf(story);
  if (members.length === 0) return ['  No member is declared, set or read.'];
  const rows = members.map((member) => [
    member.group === 'rewritten' || member.group === 'other' ? '' : member.group,
    ...cellsOf(story, member).map((cell) => oneLine(cell) || '-'),
  ]);
  const head = ['', ...COLUMNS];
  const widths = head.map((title, column) =>
    rows.reduce(
      (widest, row) => Math.max(widest, Math.min(widthOf(row[column]!), WIDEST_COLUMN)),
      title.length,
    ),
  );
  const line = (cells: string[]): string =>
    cells
      .map((cell, column) => padEnd(cell, widths[column]!))
      .join('  ')
      .trimEnd();
  return [
    dim(`  ${line(head)}`),
    ...rows.map(([mark, ...cells]) => `  ${line([mark && bold(mark), ...cells] as string[])}`),
  ];
}

/** One table for each class, from its fullest construction. A package's class that is only part of another object has none. */
export function memberTables(trace: Trace, analysis: Analysis, style: Style): string[][] {
  const { constructions } = trace;
  const families = new Map<string, number[]>();
  constructions.forEach((each, index) => appendTo(families, `${each.kind} ${each.class}`, index));
  const fullness = (index: number): number => constructions[index]!.steps.length;
  return [...families.values()].flatMap((paths) => {
    const fullest = paths.reduce((best, path) => (fullness(path) > fullness(best) ? path : best));
    const story = buildStory(trace, analysis, fullest);
    const isPart = paths.every((path) => constructions[path]!.parent !== undefined);
    if (isPart && isAboutLibrary(story)) return [];
    const { bold, dim, red } = style.colors;
    const chain = story.lanes.flatMap(({ kind, name }) => (kind === 'outside' ? [] : name));
    const facts = [
      chain.length > 1 && dim(oneLine(chain.join(' → '))),
      paths.length > 1 && dim(`the fullest of ${paths.length} paths`),
      story.outcome !== 'returned' && red(story.outcome),
    ];
    return [
      [
        [bold(oneLine(story.title)), ...facts].filter(Boolean).join('  '),
        ...tableLines(story, style),
        ...story.notices.flatMap((notice) => style.paragraph('  note: ', notice)),
      ],
    ];
  });
}
