import type { Analysis, Coverage, Observation } from '../analysis/finding.ts';
import { buildStory } from '../story/build.ts';
import { hasOwnStory, storyOfFinding } from '../story/finding-story.ts';
import { listOf, plural } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { CodeFrames } from './code-frame.ts';
import { editLines } from './edit-text.ts';
import { describeCoverage, describeUnchecked } from './coverage-text.ts';
import { findingLines } from './finding-text.ts';
import { describeEmptyRun, gapNotes, isIncomplete, runNotes, tracedNothing } from './run-notes.ts';
import { stepLines } from './steps-text.ts';
import { formatPlace, oneLine, Style, type StyleOptions } from './style.ts';
import { padEnd, widthOf } from './width.ts';

export interface TextOptions extends StyleOptions {
  /** Adds each construction's steps as a tree, and those of findings outside constructions. */
  steps?: boolean;
  /** Adds the observations. */
  all?: boolean;
  /** Lists the classes that were loaded and never constructed. */
  unchecked?: boolean;
}

function observationLines({ kind, message, consequence, at }: Observation, style: Style): string[] {
  const { bold, dim } = style.colors;
  return [
    ...style.paragraph(`${bold(`observation[${kind}]:`)} `, message, 2),
    `  ${dim(formatPlace(at))}`,
    ...(consequence ? style.paragraph('  ', consequence) : []),
  ];
}

function uncheckedLines({ loaded, unchecked }: Coverage, style: Style): string[] {
  if (loaded === undefined) return ['This trace does not say which classes were loaded.'];
  if (unchecked.length === 0) return ['Every class that was loaded was constructed.'];
  const width = Math.min(
    40,
    unchecked.reduce((most, { name }) => Math.max(most, widthOf(name)), 0),
  );
  return [
    style.colors.bold('Loaded, but never constructed:'),
    ...unchecked.map(
      ({ name, at }) =>
        `  ${padEnd(oneLine(name), width)}  ${style.colors.dim(oneLine(`${at.file}:${at.line}`))}`,
    ),
  ];
}

function summary(trace: Trace, { findings, coverage }: Analysis, style: Style): string[] {
  if (tracedNothing(trace)) {
    return style.paragraph(`${style.severity('warning')('warning')}: `, describeEmptyRun(trace));
  }
  const counts = (['error', 'warning'] as const).flatMap((level) => {
    const count = findings.filter(({ severity }) => severity === level).length;
    return count > 0 ? [style.severity(level)(plural(count, level))] : [];
  });
  const { bold, green } = style.colors;
  const work = describeCoverage(coverage);
  const found = `${listOf(counts) || bold(isIncomplete(trace) ? 'No findings' : green('No findings'))}${work && ` in ${work}`}`;
  return [isIncomplete(trace) ? `${found}, but the trace is incomplete.` : `${found}.`];
}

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
  const gaps = gapNotes(trace);
  const notes = runNotes(trace).flatMap((note) => {
    const label = gaps.includes(note)
      ? style.severity('warning')('warning')
      : style.colors.bold('note');
    return note
      .split(/\r?\n/)
      .flatMap((line, index) => style.paragraph(index ? '      ' : `${label}: `, line));
  });
  const checked = describeUnchecked(analysis.coverage);
  const hint = options.unchecked ? '' : ' `initrace report --unchecked` lists them.';
  const blocks = [
    ...trees,
    ...findingTrees,
    ...analysis.findings.map((finding) => [
      ...findingLines(finding, frames),
      ...editLines(trace, finding.edits ?? [], style),
    ]),
    ...(options.all ? analysis.observations : []).map((one) => observationLines(one, style)),
    ...(options.unchecked ? [uncheckedLines(analysis.coverage, style)] : []),
    [
      ...notes,
      ...(checked ? style.paragraph('', checked + hint) : []),
      ...summary(trace, analysis, style),
    ],
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
