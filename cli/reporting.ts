/** What `--format`, `--report`, `--fail-on` and the baseline do, for every command that has them. */
import type { Analysis } from '../tracer/analysis/finding.ts';
import { withSuggestions } from '../tracer/hosts/cache/suggestions.ts';
import { withBaseline } from '../tracer/hosts/delivery/gate.ts';
import { say, writeToStderr } from '../tracer/hosts/session/say.ts';
import { terminalOptions } from '../tracer/report/color.ts';
import { failsGate } from '../tracer/report/fail-on.ts';
import { renderJson } from '../tracer/report/json.ts';
import { renderGithub, renderShort } from '../tracer/report/lines.ts';
import { renderSarif } from '../tracer/report/sarif.ts';
import type { StyleOptions } from '../tracer/report/style.ts';
import { renderText, type TextOptions } from '../tracer/report/text.ts';
import type { Trace } from '../tracer/trace/format.ts';
import type { GateFlags, OutputFlags } from './options.ts';
import { writeUserFile } from './run/out-file.ts';

/** A command that runs a program leaves standard output to it. */
export type Stream = 'stdout' | 'stderr';

export const styleOf = ({ report }: OutputFlags, stream: Stream): StyleOptions =>
  report === undefined ? terminalOptions(process[stream]) : { color: false };

export function writeReport(text: string, { report }: OutputFlags, stream: Stream): void {
  if (report !== undefined) {
    writeUserFile(report, text, 'report');
    say(`The report is in ${report}`);
  } else if (stream === 'stdout') process.stdout.write(text);
  // The program's last line may have no end.
  else writeToStderr(`\n${text}`);
}

/** Prints the findings in the chosen format. */
export function printFindings(
  trace: Trace,
  found: Analysis,
  flags: OutputFlags,
  stream: Stream,
  options: Omit<TextOptions, keyof StyleOptions> = {},
): void {
  const write = (text: string): void => writeReport(text, flags, stream);
  if (flags.format === 'github') return write(renderGithub(trace, found));
  if (flags.format === 'short') {
    const { lines, rest } = renderShort(trace, found);
    write(lines);
    return writeToStderr(rest);
  }
  const analysis = withSuggestions(trace, found);
  if (flags.format === 'json') write(renderJson(trace, analysis));
  else if (flags.format === 'sarif') write(renderSarif(trace, analysis, flags.ownVersion));
  else write(renderText(trace, analysis, { ...styleOf(flags, stream), ...options }));
}

/** Applies the baseline and prints the rest. Returns whether `--fail-on` fails. */
export function reportFindings(
  whole: Trace,
  all: Analysis,
  flags: OutputFlags & GateFlags,
  stream: Stream,
  options?: Omit<TextOptions, keyof StyleOptions>,
): boolean {
  const [trace, analysis] = withBaseline(whole, all, flags);
  printFindings(trace, analysis, flags, stream, options);
  return failsGate(trace, analysis, flags.failOn);
}
