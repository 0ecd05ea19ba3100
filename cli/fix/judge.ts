/** Compares a run that had edits with the run before it. */
import { stripVTControlCharacters } from 'node:util';
import type { Finding, Location } from '../../tracer/analysis/finding.ts';
import { locationOf } from '../../tracer/analysis/lookup.ts';
import { isIncomplete } from '../../tracer/report/run-notes.ts';
import { linesOf } from '../../tracer/trace/source-text.ts';
import type { Construction, Trace } from '../../tracer/trace/format.ts';
import type { Run } from './runner.ts';

/** The code at a place, which stays the same when lines move. */
export function codeAt({ files }: Trace, at: Location): string {
  const file = files.find(({ path }) => path === at.file);
  const line = (file && linesOf(file)[at.line - 1]) ?? '';
  return line.slice(at.column - 1, at.endLine > at.line ? undefined : at.endColumn - 1);
}

/** Names a finding across runs. */
export const idOf = (finding: Finding, { trace }: Run): string =>
  JSON.stringify([
    finding.kind,
    finding.field,
    finding.at.file,
    codeAt(trace, finding.at),
    finding.className,
  ]);

export const idsOf = (run: Run): Set<string> =>
  new Set(run.findings.map((each) => idOf(each, run)));

/** Names a construction's class across runs. */
export const subjectOf = (trace: Trace, construction: Construction): string =>
  `${construction.kind} ${trace.classes[construction.class]!.name}`;

const constructionsOf = (trace: Trace, subject: string): Construction[] =>
  trace.constructions.filter((each) => subjectOf(trace, each) === subject);

const total = (constructions: Construction[]): number =>
  constructions.reduce((sum, { count }) => sum + count, 0);

/** The classes whose objects a run's steps show to have been read by the finding's code. */
function subjectsRead({ at, field }: Finding, before: Trace, after: Trace): Set<string> {
  const code = codeAt(before, at);
  const reads = after.constructions.flatMap(({ steps }) =>
    steps.flatMap((step) => (step.op === 'read' && step.member === field ? step : [])),
  );
  const same = reads.filter(({ site }) => {
    const place = locationOf(after, site);
    return place.file === at.file && codeAt(after, place) === code;
  });
  return new Set(same.map(({ object }) => subjectOf(after, after.constructions[object]!)));
}

/** Whether the code that had the finding ran again. Without that, its absence says nothing. */
export function ranAgain(finding: Finding, before: Trace, after: Trace): boolean {
  const readAgain = subjectsRead(finding, before, after);
  return finding.occurrences.every(({ construction, step }) => {
    const subject = subjectOf(before, before.constructions[construction]!);
    const [earlier, now] = [before, after].map((trace) => total(constructionsOf(trace, subject)));
    const isRead = step && before.constructions[step.construction]!.steps[step.step]?.op === 'read';
    // A class whose statics no longer run any code has no static initialization to show.
    if (!isRead) return now! > 0 || subject.startsWith('static');
    // Only a class's first constructions keep their steps. For the rest, their number has to do.
    return readAgain.has(subject) || (earlier! > 1 && now! >= earlier!);
  });
}

/** How many tests failed, by the summaries of Jest, Vitest, Mocha and `node --test`. */
function failedTests({ stdout, stderr }: Run): number {
  const text = stripVTControlCharacters(`${stdout}\n${stderr}`);
  const counts = [...text.matchAll(/\b(\d+) (?:failed|failing)\b|^[#ℹ] fail (\d+)$/gm)];
  return counts.reduce((sum, [, first, second]) => sum + Number(first ?? second), 0);
}

const threw = ({ constructions }: Trace): Construction[] =>
  constructions.filter(({ outcome }) => outcome === 'threw');

/** Whether a run may have ended, or left a construction, before it met all of its findings. */
export const wasCutShort = ({ exitCode, trace }: Run): boolean =>
  exitCode !== 0 || threw(trace).length > 0;

/** How the command fares worse, if it does. */
export function howWorse(before: Run, after: Run): string | undefined {
  if (after.stoppedAfter) return `the program was still running after ${after.stoppedAfter} s`;
  if (after.failure) return `the program does not start: ${after.failure}`;
  if (after.signal && after.signal !== before.signal)
    return `the program ends with ${after.signal}`;
  if (after.exitCode !== 0 && before.exitCode === 0) {
    return `the program exits with code ${after.exitCode}, not 0`;
  }
  if (
    isIncomplete(after.trace) &&
    after.trace.run.gaps!.length > (before.trace.run.gaps?.length ?? 0)
  ) {
    return `the trace is incomplete: ${after.trace.run.gaps!.at(-1)}`;
  }
  if (after.exitCode === 0) return undefined;
  // Both runs fail, so the exit code does not tell.
  if (failedTests(after) > failedTests(before)) return 'more tests fail';
  const reached = new Set(after.trace.constructions.map((each) => subjectOf(after.trace, each)));
  const lost = before.trace.constructions.find(
    (each) => each.kind === 'instance' && !reached.has(subjectOf(before.trace, each)),
  );
  const name = lost && before.trace.classes[lost.class]!.name;
  return name && `the program fails before it constructs \`${name}\``;
}

/** A class whose construction always worked, and now throws. */
export function newlyThrowing(before: Trace, after: Trace): string | undefined {
  const failed = new Set(threw(before).map((each) => subjectOf(before, each)));
  const worked = new Set(before.constructions.map((each) => subjectOf(before, each)));
  const found = threw(after).find((each) => {
    const subject = subjectOf(after, each);
    return worked.has(subject) && !failed.has(subject);
  });
  return found && after.classes[found.class]!.name;
}

/** Whether a field that became a getter is missing where an object is printed or serialized. */
export function dropsFromOutput(field: string, before: Run, after: Run): boolean {
  const countIn = ({ stdout }: Run): number =>
    stdout.split(`"${field}":`).length + stdout.split(` ${field}: `).length;
  return countIn(after) < countIn(before);
}
