/** The process of `guardRun`. Its input ends when the guarded process does. */
import { Delivery } from './deliver.ts';
import { succeeds } from '../session/spool.ts';
import { finishRun } from './recovery.ts';
import { printReport } from './report-run.ts';
import { say } from '../session/say.ts';

process.stdin.resume().on('end', () => {
  succeeds(() =>
    finishRun(process.argv[2]!, (trace, root, id) => {
      const delivery = new Delivery({ root, id, server: process.env.INITRACE_SERVER });
      printReport(trace);
      say(delivery.sendSync(trace).message);
    }),
  );
});
