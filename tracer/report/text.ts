import type { Analysis, Coverage, Finding, Observation } from '../analysis/finding.ts';
import { buildStory } from '../story/build.ts';
import { hasOwnStory, storyOfFinding } from '../story/finding-story.ts';
import { plural } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { CodeFrames } from './code-frame.ts';
import { editLines } from './edit-text.ts';
import { describeUnchecked } from './coverage-text.ts';
import { byCause, findingLines, sameCauseLines } from './finding-text.ts';
import { memberTables } from './members-text.ts';
import { nextCommandLines } from './next-command.ts';
import { reportNotes } from './run-notes.ts';
import { stepLines } from './steps-text.ts';
import { formatPlace, oneLine, Style, type StyleOptions } from './style.ts';
import { summaryLines } from './summary-text.ts';
import { padEnd, widthOf } from './width.ts';

export interface TextOptions extends StyleOptions {
  /** Adds each construction's steps as a tree, and those of findings outside constructions. */
  steps?: boolean;
  /** Adds each class's table of members. */
  members?: boolean;
  /** Adds the observations. */
  all?: boolean;
  /** Lists the classes that were loaded and never constructed. */
  unchecked?: boolean;
  /** Leaves out the findings that the same log holds already. */
  isTold?(finding: Finding): boolean;
}

function observationLines({ kind, message, consequence, at }: Observation, style: Style): string[] {
  const { bold, dim } = style.colors;
  return [
    ...style.paragraph(`${bold(`observation[${kind}]:`)} `, message, 2),
    `  ${dim(formatPlace(at))}`,
    ...(consequence ? style.paragraph('  ', consequence) : []),
  ];
}

function uncheckedLines({ loaded, unchecked, unfollowed }: Coverage, style: Style): string[] {
  if (loaded === undefined) return ['This trace does not say which classes were loaded.'];
  const cause = unfollowed ? 'it could not be constructed' : '';
  const rows = [...(unfollowed ?? []), ...unchecked.map((each) => ({ ...each, cause }))];
  if (rows.length === 0)
    return [
      `Every class ${unfollowed ? 'was followed to the end' : 'that was loaded was constructed'}.`,
    ];
  const width = Math.min(
    40,
    rows.reduce((most, { name }) => Math.max(most, widthOf(name)), 0),
  );
  return [
    style.colors.bold(unfollowed ? 'Not followed to the end:' : 'Loaded, but never constructed:'),
    ...rows.map(({ name, at, cause }) =>
      `  ${padEnd(oneLine(name), width)}  ${style.colors.dim(oneLine(`${at.file}:${at.line}`))}  ${oneLine(cause)}`.trimEnd(),
    ),
  ];
}

const withDistinctEdits = (group: Finding[]): Finding[] => [
  ...new Map(group.map((finding) => [JSON.stringify(finding.edits), finding])).values(),
];

/** The report for a terminal. It ends with a line break. */
export function renderText(trace: Trace, analysis: Analysis, options: TextOptions): string {
  const style = new Style(options);
  const frames = new CodeFrames(trace, style);
  const trees = (options.steps ? trace.constructions : []).flatMap(({ parent }, index) =>
    parent === undefined ? [stepLines(buildStory(trace, analysis, index), analysis, style)] : [],
  );
  const findingTrees = (options.steps ? analysis.findings : []).flatMap((finding, index) =>
    hasOwnStory(trace, finding)
      ? [stepLines(storyOfFinding(trace, analysis, index), analysis, style)]
      : [],
  );
  const notes = reportNotes(trace, analysis).flatMap(({ text: note, isFailure }) => {
    const label = isFailure ? style.severity('warning')('warning') : style.colors.bold('note');
    return note
      .split(/\r?\n/)
      .flatMap((line, index) => style.paragraph(index ? '      ' : `${label}: `, line));
  });
  const checked = describeUnchecked(analysis.coverage);
  const hint = options.unchecked
    ? ''
    : ` \`initrace ${trace.run.predicted ? 'check' : 'report'} --unchecked\` lists them.`;
  const untold = analysis.findings.filter((finding) => !options.isTold?.(finding));
  const told = analysis.findings.length - untold.length;
  const blocks = [
    ...trees,
    ...findingTrees,
    ...(options.members ? memberTables(trace, analysis, style) : []),
    ...byCause(untold).map((group) => [
      ...findingLines(group[0]!, frames),
      ...sameCauseLines(group.slice(1), style),
      ...withDistinctEdits(group).flatMap((finding) => editLines(trace, finding, style)),
    ]),
    ...(options.all ? analysis.observations : []).map((one) => observationLines(one, style)),
    ...(options.unchecked ? [uncheckedLines(analysis.coverage, style)] : []),
    [
      ...notes,
      ...(checked ? style.paragraph('', checked + hint) : []),
      ...(told > 0
        ? [`${plural(told, 'finding was', 'findings were')} printed while the program ran.`]
        : []),
      ...summaryLines(trace, analysis, style),
      ...nextCommandLines(trace, analysis, style),
    ],
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
