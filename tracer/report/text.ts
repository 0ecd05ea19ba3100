import type { Analysis } from '../analysis/finding.ts';
import { buildStory } from '../analysis/story/build.ts';
import { listOf, plural } from '../analysis/story/words.ts';
import type { Trace } from '../trace/format.ts';
import { CodeFrames } from './code-frame.ts';
import { findingLines } from './finding-text.ts';
import { describeEmptyRun, runNotes, tracedNothing } from './run-notes.ts';
import { stepLines } from './steps-text.ts';
import { Style, type StyleOptions } from './style.ts';

export interface TextOptions extends StyleOptions {
  /** Adds each construction's steps as a tree. */
  steps?: boolean;
}

function describeWork({ constructions, classes }: Trace): string {
  const instances = constructions.filter(({ kind }) => kind === 'instance');
  const objects = instances.reduce((sum, { count }) => sum + count, 0);
  const made = new Set(instances.map((construction) => classes[construction.class]));
  const statics = constructions.length - instances.length;
  return listOf([
    ...(objects > 0
      ? [`${plural(objects, 'construction')} of ${plural(made.size, 'class', 'classes')}`]
      : []),
    ...(statics > 0 ? [plural(statics, 'static initialization')] : []),
  ]);
}

function summary(trace: Trace, { findings }: Analysis, style: Style): string[] {
  if (tracedNothing(trace)) {
    return style.paragraph(`${style.severity('warning')('warning')}: `, describeEmptyRun(trace));
  }
  const counts = (['error', 'warning'] as const).flatMap((level) => {
    const count = findings.filter(({ severity }) => severity === level).length;
    return count > 0 ? [style.severity(level)(plural(count, level))] : [];
  });
  const { bold, green } = style.colors;
  const work = describeWork(trace);
  return [`${listOf(counts) || bold(green('No findings'))}${work && ` in ${work}`}.`];
}

/** The report for a terminal. It ends with a line break. */
export function renderText(trace: Trace, analysis: Analysis, options: TextOptions): string {
  const style = new Style(options);
  const frames = new CodeFrames(trace, style);
  const trees = (options.steps ? trace.constructions : []).flatMap(({ parent }, index) =>
    parent === undefined ? [stepLines(buildStory(trace, analysis, index), analysis, style)] : [],
  );
  const notes = runNotes(trace).flatMap((note) =>
    note
      .split(/\r?\n/)
      .flatMap((line, index) =>
        style.paragraph(index ? '      ' : `${style.colors.bold('note')}: `, line),
      ),
  );
  const blocks = [
    ...trees,
    ...analysis.findings.map((finding) => findingLines(finding, frames)),
    [...notes, ...summary(trace, analysis, style)],
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
