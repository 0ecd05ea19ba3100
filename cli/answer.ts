/** Prints what a trace says about one name, for `why` and `report --member`. */
import { inquire } from '../tracer/analysis/history/histories.ts';
import { renderHistories, renderHistoriesJson } from '../tracer/report/history.ts';
import type { Trace } from '../tracer/trace/format.ts';
import type { OutputFlags } from './options.ts';
import { type Stream, styleOf, writeReport } from './reporting.ts';

/** `readSources` gives more text to search, should the name match nothing. */
export function printAnswer(
  trace: Trace,
  name: string,
  flags: OutputFlags,
  stream: Stream,
  readSources: () => string[] = () => [],
): void {
  const inquiry = inquire(trace, name);
  const sources = inquiry.histories.length === 0 ? readSources() : [];
  const text =
    flags.format === 'json'
      ? renderHistoriesJson(trace, inquiry, sources)
      : renderHistories(trace, inquiry, styleOf(flags, stream), sources);
  writeReport(text, flags, stream);
}
