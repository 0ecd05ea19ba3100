/** Measures the rows of the speed table. See docs/performance.md. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import type { Comparison, Row } from './measure.ts';
import { check } from './rows/check.ts';
import { instrumenting, minified } from './rows/instrument.ts';
import { lint } from './rows/lint.ts';
import { bundle, dom, modules } from './rows/load.ts';
import { page } from './rows/page.ts';
import { pageLoad } from './rows/page-load.ts';
import { reports } from './rows/reports.ts';
import { server } from './rows/server.ts';
import { startup } from './rows/startup.ts';
import { suites } from './rows/suites.ts';
import { why } from './rows/why.ts';
import { construct, scale, steady } from './rows/workloads.ts';
import { holds, renderTable } from './table.ts';

const rows: Record<string, Row> = {
  suites,
  dom,
  bundle,
  modules,
  'page-load': pageLoad,
  reports,
  steady,
  construct,
  scale,
  server,
  instrument: instrumenting,
  minified,
  startup,
  check,
  lint,
  why,
  page,
};

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

const program = new Command('npm run bench --')
  .description('Measures initrace beside its yardsticks. Exits 1 if a target is missed.')
  .addArgument(new Argument('[rows...]', 'all of them by default').choices(Object.keys(rows)))
  .option('--repeats <count>', 'how often each contender runs', parseCount, 3)
  .parse();
const { repeats } = program.opts<{ repeats: number }>();

const machine = `Node ${process.version}, ${availableParallelism()} × ${cpus()[0]?.model}`;
console.log(`${machine}, load ${loadavg()[0]!.toFixed(1)}. Median (range) of ${repeats}.\n`);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'initrace-bench-')));
const lines: Comparison[] = [];
try {
  for (const name of program.args.length > 0 ? program.args : Object.keys(rows)) {
    console.error(`Measuring ${name}…`);
    lines.push(...(await rows[name]!({ repeats, scratch })));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
  if (lines.length > 0) console.log(`\n${renderTable(lines)}`);
}
if (!lines.every(holds)) process.exitCode = 1;
