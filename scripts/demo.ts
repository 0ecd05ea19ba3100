/** Traces the samples with the built command, and serves the page with them. */
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, utimesSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import open from 'open';
import type { RunningServer, startServer } from '../server/server.ts';
import { DEFAULT_PORT } from '../tracer/trace/collector.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { codeOf } from '../tracer/trace/system-error.ts';
import { readSamples, samplesFolder } from './samples.ts';

/** These lead the list of runs. */
const FEATURED = ['virtual-call', 'shop'];
/** The gap between two runs' file times: wide, since file systems round them. */
const SPACING_MS = 1000;

const root = join(import.meta.dirname, '..');

/** `time` is the run's place in the list, which shows the newest first. */
async function traceSample(folder: string, dir: string, time: Date): Promise<void> {
  const out = join(dir, `${folder.replace('/', '-')}.json`);
  rmSync(out, { force: true });
  const args = [join(root, 'dist/cli/main.js'), 'run', '--out', out, `${folder}/main.ts`];
  // Several samples end in an exception, so the exit code says nothing.
  const stderr = await new Promise((done) =>
    execFile(process.execPath, args, { cwd: samplesFolder }, (_error, _stdout, text) => done(text)),
  );
  if (!existsSync(out)) throw new Error(`Could not trace samples/${folder}:\n${stderr}`);
  utimesSync(out, time, time);
}

async function traceAll(folders: string[], dir: string, newest: number): Promise<void> {
  const queue = folders.entries();
  const work = async (): Promise<void> => {
    for (const [index, folder] of queue) {
      if (process.stderr.isTTY) process.stderr.write(`${index + 1}/${folders.length}\r`);
      await traceSample(folder, dir, new Date(newest - index * SPACING_MS));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

/** Without a port of the user's choosing, a busy default gives way to a free one. */
async function serve(dir: string, port?: number): Promise<RunningServer> {
  // The built server finds the page beside itself.
  const built = new URL('../dist/server/server.js', import.meta.url);
  const start: typeof startServer = (await import(built.href)).startServer;
  try {
    return await start({ dir, port: port ?? DEFAULT_PORT });
  } catch (error) {
    const busy = codeOf((error as Error).cause) === 'EADDRINUSE';
    if (busy && port === undefined) return start({ dir, port: 0 });
    throw new InputError((error as Error).message);
  }
}

async function demo(options: { port?: number; dir: string; open: boolean }): Promise<void> {
  const dir = resolve(options.dir);
  const samples = readSamples();
  const folders = [...new Set([...FEATURED, ...samples.map(({ name }) => name)])];
  const twins = samples.filter(({ fix }) => fix).map(({ name }) => `${name}/fixed`);
  const now = Date.now();

  mkdirSync(dir, { recursive: true });
  console.error(`Tracing ${folders.length} samples…`);
  await traceAll(folders, dir, now);
  const { url } = await serve(dir, options.port);
  console.log(url);
  if (options.open) await open(url).catch(() => console.error('Open that address in a browser.'));

  // The page picks these up as they arrive, so nobody waits for them.
  await traceAll(twins, dir, now - folders.length * SPACING_MS);
  console.error(`Added their ${twins.length} fixed twins, to compare with. Ctrl-C stops the demo.`);
}

const program = new Command('npm run demo --')
  .option('--port <number>', `the port (default: ${DEFAULT_PORT}, or a free one)`, Number)
  .option('--dir <folder>', 'where the runs go', join(root, '.cache/demo'))
  .option('--no-open', 'do not open a browser')
  .action(demo);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  program.error(error.message, { exitCode: 2 });
}
