/** One line for each finding, for tools that read a log. */
import type { Analysis, Finding } from '../analysis/finding.ts';
import { pathInRepository } from '../trace/folders.ts';
import type { Trace } from '../trace/format.ts';
import { byCause, findingSentences } from './finding-text.ts';
import { reportNotes } from './run-notes.ts';
import { formatPlace, oneLine, Style } from './style.ts';
import { summaryLines } from './summary-text.ts';

const withEnds = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');

const closingLines = (trace: Trace, analysis: Analysis): string[] =>
  summaryLines(trace, analysis, new Style({ color: false }));

/** `file:line:column: level kind: message`. Notes and the summary are apart, since they have no place. */
export const renderShort = (trace: Trace, analysis: Analysis): { lines: string; rest: string } => ({
  lines: withEnds(
    byCause(analysis.findings)
      .flat()
      .map(
        ({ at, severity, kind, message, predicted }) =>
          `${formatPlace(at)}: ${severity} ${kind}: ${oneLine(message)}${predicted ? ' (predicted)' : ''}`,
      ),
  ),
  rest: withEnds([
    ...reportNotes(trace, analysis).map(
      ({ text, isFailure }) => `${isFailure ? 'warning' : 'note'}: ${oneLine(text)}`,
    ),
    ...closingLines(trace, analysis),
  ]),
});

const escapeData = (text: string): string =>
  text.replaceAll('%', '%25').split(/\r?\n/).map(oneLine).join('%0A');

/** A workflow command of GitHub Actions. */
function command(level: string, properties: Record<string, unknown>, message: string): string {
  const list = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(
      ([key, value]) => `${key}=${escapeData(String(value)).replace(/[:,]/g, encodeURIComponent)}`,
    );
  return `::${level} ${list.join()}::${escapeData(message)}`;
}

function annotation(trace: Trace, finding: Finding): string {
  const { at, severity, kind, related } = finding;
  // GitHub refuses columns on a range of several lines.
  const isOneLine = at.line === at.endLine;
  const place = {
    file: pathInRepository(trace, at.file),
    line: at.line,
    endLine: at.endLine,
    col: isOneLine ? at.column : undefined,
    endColumn: isOneLine ? at.endColumn : undefined,
  };
  const halves = related.map(({ label, at }) =>
    at ? `${label} (${pathInRepository(trace, at.file)}:${at.line})` : label,
  );
  return command(
    severity,
    { ...place, title: `initrace ${kind}` },
    findingSentences(finding, halves).join('\n'),
  );
}

/** Annotations on a pull request, with no upload. */
export const renderGithub = (trace: Trace, analysis: Analysis): string =>
  withEnds([
    ...byCause(analysis.findings)
      .flat()
      .map((finding) => annotation(trace, finding)),
    ...reportNotes(trace, analysis).map(({ text, isFailure }) =>
      command(isFailure ? 'warning' : 'notice', { title: 'initrace' }, text),
    ),
    ...closingLines(trace, analysis),
  ]);
