import { analyze } from '../../analysis/analyze.ts';
import { terminalOptions } from '../../report/color.ts';
import { renderText } from '../../report/text.ts';
import type { Trace } from '../../trace/format.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { say, writeToStderr } from '../session/say.ts';
import { withSuggestions } from '../cache/suggestions.ts';
import type { Delivery } from './deliver.ts';

export const printReport = (trace: Trace): void =>
  writeToStderr(
    `\n${renderText(trace, withSuggestions(trace, analyze(trace)), terminalOptions(process.stderr))}`,
  );

/** Ends a run from inside a process that is ending too, whose own result stands whatever happens. */
export function reportAndDeliver(trace: Trace, delivery: Delivery): void {
  try {
    printReport(trace);
    say(delivery.sendSync(trace).message);
  } catch (error) {
    say(reasonOf(error));
  }
}
