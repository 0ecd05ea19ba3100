/** What happens once the program has ended: the traces are stored, reported and shown. */
import { basename } from 'node:path';
import { analyze } from '../../tracer/analysis/analyze.ts';
import {
  keepOnDisk,
  keptMessage,
  parseServerUrl,
  refusalMessage,
  upload,
} from '../../tracer/hosts/shared/deliver.ts';
import { say, writeToStderr } from '../../tracer/hosts/shared/say.ts';
import { terminalOptions } from '../../tracer/report/color.ts';
import { failsOn } from '../../tracer/report/fail-on.ts';
import { tracedNothing } from '../../tracer/report/run-notes.ts';
import { renderText } from '../../tracer/report/text.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import type { RunFlags } from './flags.ts';
import { withLabel, writeOutFile } from './out-file.ts';

const LABELS: [string, string] = ['define', 'assign'];

interface Stored {
  messages: string[];
  /** The run's page on a collector. */
  url?: string;
  /** The run's name in .initrace/. */
  id?: string;
}

function writeOrRescue(out: string, trace: Trace): void {
  try {
    writeOutFile(out, trace);
  } catch (error) {
    throw new InputError(`${reasonOf(error)} ${keptMessage(keepOnDisk(trace, process.cwd()))}`);
  }
}

async function store(trace: Trace, out: string | undefined, flags: RunFlags): Promise<Stored> {
  const stored: Stored = { messages: [] };
  if (out) writeOrRescue(out, trace);
  if (flags.server) {
    const server = parseServerUrl(flags.server);
    try {
      stored.url = await upload(trace, server);
    } catch (error) {
      stored.messages.push(refusalMessage(server, reasonOf(error)));
    }
  }
  if (out) stored.messages.push(`The trace is in ${out}`);
  if (!stored.url && (!out || flags.open)) {
    const path = keepOnDisk(trace, process.cwd());
    stored.id = basename(path, '.json');
    if (!out) stored.messages.push(keptMessage(path));
  }
  return stored;
}

async function show(runs: Stored[], open: boolean): Promise<void> {
  const viewer = open ? await import('./viewer.ts') : undefined;
  let page: string | undefined;
  for (const { messages, url, id } of runs) {
    messages.forEach(say);
    page = url ?? (id === undefined ? undefined : await viewer?.pageFor(id));
    if (page) say(`The timeline is at ${page}`);
  }
  if (page) await viewer?.openInBrowser(page);
}

/** Takes one trace, or those under define and assign semantics. Returns whether `--fail-on` fails. */
export async function conclude(whole: Trace[], flags: RunFlags): Promise<boolean> {
  const traces = whole.map((trace) => selectClasses(trace, flags.class ?? []));
  const [first, second] = traces as [Trace, Trace?];

  // Storing comes first, so that nothing is lost if the report is interrupted. It fails last.
  const storing = Promise.all(
    traces.map((trace, index) =>
      store(trace, flags.out && second ? withLabel(flags.out, LABELS[index]!) : flags.out, flags),
    ),
  );
  await storing.catch(() => {});

  const analyses = traces.map((trace) => analyze(trace));
  const style = terminalOptions(process.stderr);
  if (second) {
    const { renderDiff } = await import('../../tracer/report/diff.ts');
    writeToStderr(`\n${renderDiff(first, second, { ...style, labels: LABELS })}`);
  } else writeToStderr(`\n${renderText(first, analyses[0]!, style)}`);

  await show(await storing, flags.open ?? false);
  const { failOn } = flags;
  if (!failOn) return false;
  return traces.some(tracedNothing) || analyses.some((analysis) => failsOn(analysis, failOn));
}
