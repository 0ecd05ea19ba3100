import { analyze } from '../../analysis/analyze.ts';
import { inquire } from '../../analysis/history/histories.ts';
import { terminalOptions } from '../../report/color.ts';
import { failsGate } from '../../report/fail-on.ts';
import { renderHistories } from '../../report/history.ts';
import { renderText } from '../../report/text.ts';
import type { Trace } from '../../trace/format.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { settingsFor } from '../project/settings.ts';
import { say, writeToStderr } from '../session/say.ts';
import { withSuggestions } from '../cache/suggestions.ts';
import type { Delivery } from './deliver.ts';
import { withBaseline } from './gate.ts';

/** Reports by the project's settings. Returns whether their `failOn` fails. */
export function printReport(whole: Trace, root = process.cwd()): boolean {
  const settings = settingsFor(root);
  const [trace, analysis] = withBaseline(whole, analyze(whole), settings);
  const style = terminalOptions(process.stderr);
  writeToStderr(`\n${renderText(trace, withSuggestions(trace, analysis), style)}`);
  if (trace.followed)
    writeToStderr(`\n${renderHistories(trace, inquire(trace, trace.followed.name), style)}`);
  return failsGate(trace, analysis, settings.failOn);
}

/** Ends a run from inside a process that is ending too, whose own result stands whatever happens. */
export function reportAndDeliver(trace: Trace, delivery: Delivery): void {
  for (const step of [() => printReport(trace), () => say(delivery.sendSync(trace).message)]) {
    try {
      step();
    } catch (error) {
      say(reasonOf(error));
    }
  }
}
